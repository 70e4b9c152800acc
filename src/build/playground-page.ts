import { EXAMPLES } from "../graphql/examples.ts";

/** GraphiQL leaves its first tabs with a stale transform, so one jumps away when pressed and the click is lost. */
const STILL_TABS = ".graphiql-tab { transform: none !important }";

/** The playground's HTML, with a tab for each example. GraphiQL is 9 MB, so it is loaded only when asked for. */
export async function playgroundPage(): Promise<string> {
  const { renderGraphiQL } = await import("@graphql-yoga/render-graphiql");
  return renderGraphiQL({
    title: "Nineline",
    logo: " ",
    favicon: "/icon.svg",
    endpoint: "/graphql",
    defaultTabs: EXAMPLES.map((query) => ({ query })),
  }).replace("</style>", `${STILL_TABS}</style>`);
}
