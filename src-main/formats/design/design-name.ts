/** The file's name without its endings, for a format that gives the design none. */
export function designName(path: string): string {
  return path.replace(/^.*[\\/]/, '').replace(/\.\w+(\.gz)?$/, '') || 'top'
}
