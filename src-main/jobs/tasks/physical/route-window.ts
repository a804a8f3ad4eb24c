/** One window of detailed routing. It travels as bytes, which the main thread passes on without unpacking. */
import { deserialize, serialize } from 'node:v8'
import { routeWindow } from '../../../engines/physical/routing/detailed/route-window.ts'
import type { WindowJob } from '../../../engines/physical/routing/detailed/window-job.ts'

export default function run(job: Uint8Array): Uint8Array {
  return new Uint8Array(serialize(routeWindow(deserialize(job) as WindowJob)))
}
