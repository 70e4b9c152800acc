import { link } from "../format.ts";

/** A page of one of the API's connections. */
export interface Listed<Node> {
  nodes: Node[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export function NextPage({ path, list: { pageInfo } }: { path: string; list: Listed<unknown> }) {
  return pageInfo.hasNextPage ? (
    <p class="steps">
      <a href={link(path, { after: pageInfo.endCursor })}>Next →</a>
    </p>
  ) : null;
}

export function ShownOnce({ secrets }: { secrets: Record<string, string | null> }) {
  return (
    <div class="stamp" role="status">
      <strong>Copy this now. It is not shown again.</strong>
      {Object.entries(secrets).map(
        ([label, secret]) =>
          secret && (
            <p>
              {`${label}: `}
              <code class="secret">{secret}</code>
            </p>
          ),
      )}
    </div>
  );
}
