/** Says in plain words why the system or SQLite refused a file. */
import { InputError } from '../model/diagnostics.ts'

const causes: Record<string, [code: string, cause: string]> = {
  ENOENT: ['file.missing', 'there is no such file'],
  EISDIR: ['file.is-folder', 'this is a folder, not a file'],
  ENOTDIR: ['file.not-folder', 'a part of this path is a file, not a folder'],
  EEXIST: ['file.not-folder', 'this is a file, not a folder'],
  EACCES: ['file.denied', 'permission is denied'],
  EPERM: ['file.denied', 'permission is denied'],
  EROFS: ['file.denied', 'the disk is read-only'],
  ENAMETOOLONG: ['file.bad-name', 'the name is too long'],
  ELOOP: ['file.bad-name', 'its links form a loop'],
  ENOSPC: ['file.disk-full', 'the disk is full'],
  EDQUOT: ['file.disk-full', 'the disk quota is spent'],
  EFBIG: ['file.disk-full', 'the file would be larger than the system allows'],
  EIO: ['file.unwritable', 'the disk refused to read or write'],
  ENXIO: ['file.not-text', 'this is not a file'],
  EBUSY: ['file.denied', 'another program holds the file'],
  EINVAL: ['file.bad-name', 'the system does not take this name'],
  ERR_INVALID_ARG_VALUE: ['file.bad-name', 'the system does not take this name'],
  ERR_FS_EISDIR: ['file.is-folder', 'this is a folder, not a file'],
  SQLITE_FULL: ['file.disk-full', 'the disk is full'],
  SQLITE_IOERR: ['file.unwritable', 'the disk refused to read or write; it may be full'],
  SQLITE_READONLY: ['file.denied', 'the project is read-only'],
  SQLITE_CANTOPEN: ['file.denied', 'the project cannot be opened'],
  SQLITE_BUSY: ['project.busy', 'another program holds the project'],
  SQLITE_CORRUPT: ['project.damaged', 'the project is damaged'],
  SQLITE_NOTADB: ['project.damaged', 'the project is damaged'],
}

/** Runs `action`, and turns a refusal that the user can mend into an `InputError` about `file`. */
export function touching<T>(file: string, action: () => T): T {
  try {
    return action()
  } catch (error) {
    const known = causes[String((error as { code?: string }).code).replace(/^(SQLITE_[A-Z]+)_.*/, '$1')]
    throw known ? new InputError(...known, { place: { file } }) : error
  }
}
