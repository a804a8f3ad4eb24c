import { checkFixedCells } from '../../../engines/physical/placement/capacity.ts'
import { pictureOf } from '../../../engines/physical/placement/picture.ts'
import { placeBlock, type PlacedBlock, type PlaceOptions } from '../../../engines/physical/placement/place-block.ts'
import { readBookshelf, type BookshelfFiles } from '../../../formats/bookshelf/read-bookshelf.ts'
import { writeBookshelfPlacement } from '../../../formats/bookshelf/write-bookshelf.ts'
import type { PlacementPicture } from '../../../model/physical/placement-report.ts'
import type { RunContext } from '../../../model/run-context.ts'

export default async function run(
  { files, options }: { files: BookshelfFiles; options: PlaceOptions },
  context: RunContext,
): Promise<Omit<PlacedBlock, 'block'> & { pl: string; picture: PlacementPicture }> {
  const { block: given, netNames, turned, pinned } = readBookshelf(files)
  if (!options.flipOnly) {
    // Most readers of this format ignore orientations, and would measure another length.
    given.mayFlipX.fill(0)
    given.mayFlipY.fill(0)
    checkFixedCells(given, pinned, { file: files.pl.path })
  }
  const { block, ...verdict } = await placeBlock(given, options, context, { file: files.scl.path })
  return { ...verdict, pl: writeBookshelfPlacement(block, turned), picture: pictureOf(block, netNames, [], 1) }
}
