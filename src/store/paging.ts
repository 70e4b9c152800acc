/** Lists are read in the order of a unique text key, so that pages stay right while rows come and go. */
export interface PageRequest {
  after: string;
  /** One more than the page's size, which shows whether another page follows. */
  limit: number;
}
