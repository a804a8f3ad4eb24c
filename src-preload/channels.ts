/** The only two IPC channels. */
export const requestChannel = 'cellwright:request'
export const eventChannel = 'cellwright:event'
