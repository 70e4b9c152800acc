/** docs/backup.md describes the file. A later release reads every version up to its own. */
export const BACKUP_VERSION = 1;

/** Some rows of one table, each a list in the order of `columns`. Blobs are hex. */
export interface BackupPage {
  table: string;
  columns: string[];
  rows: unknown[][];
}

/** How far a backup has come. Only the server reads it. */
export interface BackupCursor {
  /** The row of the change log up to which no retraction or deletion has disturbed it. */
  checked: number;
  /** The database whose evidence is being read; null once all have been. */
  home: string | null;
  table: number;
  after: unknown[] | null;
}

export interface BackupStep {
  pages: BackupPage[];
  /** Null at the end. */
  next: BackupCursor | null;
  /** Set if evidence was moved meanwhile, so that what has been read is of no use. */
  mustRestart?: true;
}
