/** Files as the page knows them. */

/** Without its folders, on any system. */
export const fileName = (path: string): string => path.split(/[/\\]/).at(-1)!

/** Hands a file to the browser to save. On the desktop, that asks where. */
export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content)
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
