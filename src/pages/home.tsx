import { FirstSample } from "./parts.tsx";

export function Home({ origin }: { origin: string }) {
  return (
    <>
      <div class="hero">
        <h1>Availability figures that hold up in a dispute</h1>
        <p>
          Nineline works out what each portion of a network connection must achieve, how to test it, and whether it did,
          after ITU-T X.137, I.355, X.147, E.550 and G.821.
        </p>
      </div>
      <div class="cards">
        <section>
          <h2>What must it achieve?</h2>
          <p>Objectives for each kind of portion, end-to-end figures for any topology, and budgets shared out.</p>
          <a href="/design">Design a connection →</a>
        </section>
        <section>
          <h2>How do we test it?</h2>
          <p>Sequential tests with exact error rates, minimal tests, and sampling plans for a probe to follow.</p>
          <a href="/sprt">Make a test sheet →</a>
        </section>
        <section>
          <h2>Did it?</h2>
          <p>Monthly reports that keep unknown time apart, show whose portion failed, and can be frozen.</p>
          <a href="/fleet">See the reports →</a>
        </section>
      </div>
      <h2>Bring in evidence</h2>
      <p>
        <a href="/import">Import a carrier's spreadsheet</a>, or send a sample. Either creates its portion, which then
        shows in the reports.
      </p>
      <FirstSample origin={origin} />
      <p>
        The webhooks also take CSV and Excel files, and what Alertmanager, Grafana, Uptime Kuma, Prometheus and RIPE
        Atlas send. Their <a href="/openapi.json">OpenAPI description</a> has the details. The API is at{" "}
        <code>/graphql</code>.
      </p>
    </>
  );
}
