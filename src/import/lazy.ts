// The importer's entry for programs that may never use it: its libraries load on the first call.
import type { Imported, ImportOptions, InputFile } from './options.js';

/** The files may come in any order. Throws an InputError whose problems name the file and the place in it. */
export async function importFiles(files: InputFile[], options: ImportOptions = {}): Promise<Imported> {
  const { mergeFiles } = await import('./import.js');
  return mergeFiles(files, options);
}
