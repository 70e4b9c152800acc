import type { Child } from "hono/jsx";
import type { FieldError, Form } from "./form.ts";

export interface FieldProps {
  form: Form;
  name: string;
  label: string;
  hint?: Child;
}

/** Values with their labels. */
export type Choices = Record<string, string> | readonly (readonly [string, string])[];

const entriesOf = (choices: Choices) =>
  (Array.isArray(choices) ? choices : Object.entries(choices)) as [string, string][];
const idOf = (name: string) => `field-${name}`;

function Messages({ errors }: { errors: FieldError[] }) {
  return (
    <>
      {errors.map(({ field, message }) => (
        <strong class="error" id={`error-${field}`}>
          {message}
        </strong>
      ))}
    </>
  );
}

/** A control with its label, hint and errors. `control` is given the attributes that tie them together. */
export function Field({ form, name, label, hint, control }: FieldProps & { control(ties: object): Child }) {
  const errors = form.errorsWithin(name);
  const described = [...errors.map(({ field }) => `error-${field}`), ...(hint ? [`hint-${name}`] : [])];
  const ties = {
    name,
    id: idOf(name),
    "aria-invalid": errors.length > 0 ? "true" : undefined,
    "aria-describedby": described.join(" ") || undefined,
  };
  return (
    <div class="field">
      <label for={idOf(name)}>{label}</label>
      {control(ties)}
      <Messages errors={errors} />
      {hint && <small id={`hint-${name}`}>{hint}</small>}
    </div>
  );
}

export function Input({
  size = 24,
  type,
  list,
  ...field
}: FieldProps & { size?: number; type?: string; list?: string }) {
  return (
    <Field
      {...field}
      control={(ties) => <input {...ties} type={type} size={size} list={list} value={field.form.typed(field.name)} />}
    />
  );
}

export function Lines({ rows = 4, ...field }: FieldProps & { rows?: number }) {
  return (
    <Field
      {...field}
      control={(ties) => (
        <textarea {...ties} rows={rows} cols={56} spellcheck={false}>
          {field.form.typed(field.name)}
        </textarea>
      )}
    />
  );
}

export function Select({ choices, ...field }: FieldProps & { choices: Choices }) {
  const options = entriesOf(choices).map(([value, text]) => (
    <option value={value} selected={value === field.form.typed(field.name)}>
      {text}
    </option>
  ));
  return <Field {...field} control={(ties) => <select {...ties}>{options}</select>} />;
}

export function Tick({
  form,
  name,
  label,
  value = "true",
  type = "checkbox",
}: FieldProps & { value?: string; type?: string }) {
  return (
    <label class="tick">
      <input type={type} name={name} value={value} checked={form.all(name).includes(value)} /> <span>{label}</span>
    </label>
  );
}

/** Fields that belong together, with the errors that are about all of them. */
export function Group({ form, name, label, hint, children, look }: FieldProps & { children?: Child; look?: string }) {
  return (
    <fieldset id={idOf(name)} class={look}>
      <legend>{label}</legend>
      {hint && <small>{hint}</small>}
      <Messages errors={form.errors.filter(({ field }) => field === name)} />
      {children}
    </fieldset>
  );
}

export function Ticks({ choices, ...field }: FieldProps & { choices: Choices }) {
  return (
    <Group {...field} look="ticks">
      {entriesOf(choices).map(([value, label]) => (
        <Tick {...field} value={value} label={label} />
      ))}
    </Group>
  );
}

export const ZoneInput = (field: Omit<FieldProps, "name" | "label"> & Partial<FieldProps>) => (
  <Input name="timeZone" label="Time zone" size={18} list="zones" {...field} />
);

/** What each `ZoneInput` of a page offers. */
export const ZoneList = () => (
  <datalist id="zones">
    {["UTC", ...Intl.supportedValuesOf("timeZone")].map((zone) => (
      <option value={zone} />
    ))}
  </datalist>
);

export function ErrorSummary({ form, lead = "Nothing was changed." }: { form: Form; lead?: string }) {
  if (form.errors.length === 0) return null;
  return (
    <div class="notice bad" role="alert">
      <strong>{lead}</strong>
      <ul>
        {form.errors.map(({ field, message }) => (
          <li>{field ? <a href={`#error-${field}`}>{message}</a> : message}</li>
        ))}
      </ul>
    </div>
  );
}

interface PostFormProps {
  form: Form;
  button: string;
  /** Where to go without saving. */
  back?: string;
  /** Whether it has a list, whose spare rows may run out. */
  hasRows?: boolean;
  children?: Child;
}

export function PostForm({ form, button, back, hasRows, children }: PostFormProps) {
  return (
    <form class="form" method="post">
      <ErrorSummary form={form} />
      {children}
      <p class="actions">
        <button type="submit">{button}</button>
        {hasRows && <MoreRows />}
        {back && <a href={back}>Cancel</a>}
      </p>
    </form>
  );
}

export const MoreRows = () => (
  <button type="submit" name="moreRows" value="true" class="plain">
    Add blank rows
  </button>
);

interface ConfirmProps {
  label: string;
  /** What will happen. */
  children: Child;
  name: string;
  value: string;
  action?: string;
}

/** A button that takes two clicks, for what is not easily taken back. */
export function Confirm({ label, children, name, value, action }: ConfirmProps) {
  return (
    <details class="confirm screen">
      <summary>{label}</summary>
      <form method="post" action={action}>
        <small>{children}</small>
        <button type="submit" class="danger" name={name} value={value}>{`Yes, ${label.toLowerCase()}`}</button>
      </form>
    </details>
  );
}
