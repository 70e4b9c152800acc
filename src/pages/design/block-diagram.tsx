import type { Child } from "hono/jsx";
import { mentions, type Structure } from "../../core/design/structure.ts";

/** More would fill pages, and the tables say the same. */
const MOST_BLOCKS = 60;

export const fitsDiagram = (structure: Structure) => mentions(structure).length <= MOST_BLOCKS;

interface Props {
  structure: Structure;
  block(name: string): Child;
}

/** A reliability block diagram, as nested lists that a screen reader can follow. */
export function BlockDiagram({ structure, block, caption }: Props & { caption: string }) {
  return (
    <figure>
      <section class="diagram" aria-label="Block diagram" tabindex={0}>
        <Part structure={structure} block={block} />
      </section>
      <figcaption>{caption}</figcaption>
    </figure>
  );
}

function Part({ structure, block }: Props) {
  if (typeof structure === "string") return <div class="block">{block(structure)}</div>;
  const { need, members } = structure;
  const items = members.map((member) => (
    <li>
      <Part structure={member} block={block} />
    </li>
  ));
  if (need === members.length)
    return (
      <ol class="series" aria-label="In series">
        {items}
      </ol>
    );
  return (
    <div class="choice">
      <small>{`Needs ${need} of ${members.length}`}</small>
      <ul class="parallel">{items}</ul>
    </div>
  );
}
