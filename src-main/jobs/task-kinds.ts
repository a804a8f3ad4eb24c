/** Every kind of task. Its file's default export is `(input, context) => output`, and is loaded only where it runs. */
export const taskKinds = {
  layoutCell: () => import('./tasks/layout-cell.ts'),
  foldCell: () => import('./tasks/fold-cell.ts'),
  chainCell: () => import('./tasks/chain-cell.ts'),
  staticGate: () => import('./tasks/static-gate.ts'),
  physicalCells: () => import('./tasks/physical-cells.ts'),
  cellVariants: () => import('./tasks/cell-variants.ts'),
  verifyCell: () => import('./tasks/verify-cell.ts'),
  deviceCards: () => import('./tasks/device-cards.ts'),
  sampleDevice: () => import('./tasks/sample-device.ts'),
  characterizeCell: () => import('./tasks/characterize-cell.ts'),
  readLiberty: () => import('./tasks/read-liberty.ts'),
  compareLibraries: () => import('./tasks/compare-libraries.ts'),
}
