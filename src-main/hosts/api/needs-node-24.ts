/** The readers run in the caller's process, and use built-ins such as `Map.groupBy`. */
if (parseInt(process.versions.node) < 24)
  throw new Error(
    `cellwright/formats needs Node 24 or later, and this is ${process.version}. The commands of "cellwright" run from Node 20 up.`,
  )
