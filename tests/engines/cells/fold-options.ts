/** The grid of Cortadella's (2013) experiments, with no extension of the model. */
export const defaultFoldOptions = {
  pitch: 130,
  pTracks: 5,
  nTracks: 3,
  flex: 0,
  method: 'optimal',
  style: '1d',
  sameSizeGap: 1,
  differentSizeGap: 2,
  rows: 1,
  adaptable: false,
  wiring: false,
  solutions: 1,
  strictSizes: false,
  effort: 'normal',
}
