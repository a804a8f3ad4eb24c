/** What a DEF or Bookshelf floorplan may hold. A few words can ask for any number of rows and sites. */
export const floorplanLimits = {
  corners: 1000,
  rows: 1_000_000,
  sites: 100_000_000,
  tracks: 1_000_000,
  coordinate: 2 ** 31,
}
