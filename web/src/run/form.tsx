import type { JSX } from "preact";

import type { Table, Variable } from "../protocol";
import {
  choicesOf,
  firstValue,
  fromLiteral,
  isOptional,
  requiredType,
  toLiteral,
} from "./literals";

interface Props {
  table: Table;
  inputs: string[];
  entry: string | undefined;
  onInput: (name: string, literal: string) => void;
  onEntry: (entry: string | undefined) => void;
}

export function Form({ table, inputs, entry, onInput, onEntry }: Props): JSX.Element {
  return (
    <div class="form">
      {table.inputs.map((input, i) => (
        <div class="field" key={i}>
          <span class="caption" title={[input.type, input.domain].filter(Boolean).join(" in ")}>
            {input.name} <small>{(!input.choices && input.domain) || input.type}</small>
          </span>
          <Field
            input={input}
            literal={inputs[i] ?? ""}
            set={(value) => onInput(input.name, value)}
          />
        </div>
      ))}
      {table.labels.length > 0 && (
        <div class="field">
          <span class="caption">enter at</span>
          <select
            aria-label="enter at"
            onChange={(event) => onEntry(table.labels[event.currentTarget.selectedIndex - 1])}
          >
            <option selected={entry === undefined}>the start</option>
            {table.labels.map((label) => (
              <option key={label} selected={label === entry}>
                {label}
              </option>
            ))}
          </select>
        </div>
      )}
    </div>
  );
}

interface FieldProps {
  input: Variable;
  literal: string;
  set: (literal: string) => void;
}

function Field({ input, literal, set }: FieldProps): JSX.Element {
  const type = requiredType(input);
  if (input.type === "bool") {
    return (
      <Check
        name={input.name}
        text={literal}
        checked={literal === "true"}
        set={(on) => set(String(on))}
      />
    );
  }
  const choices = choicesOf(input);
  if (choices) {
    return (
      <select
        aria-label={input.name}
        value={literal}
        onChange={(event) => set(event.currentTarget.value)}
      >
        {[...new Set([...choices, literal])].map((choice) => (
          <option key={choice} value={choice}>
            {fromLiteral(type, choice)}
          </option>
        ))}
      </select>
    );
  }
  const isNull = isOptional(input) && literal === "null";
  const someValue = firstValue({
    ...input,
    example: input.example === "null" ? undefined : input.example,
  });
  return (
    <div class="typed">
      <input
        type={type === "date" ? "date" : "text"}
        aria-label={input.name}
        spellcheck={false}
        value={isNull ? "" : fromLiteral(type, literal)}
        onInput={(event) => set(toLiteral(type, event.currentTarget.value))}
        onKeyDown={(event) => {
          const step = { ArrowUp: 1n, ArrowDown: -1n }[event.key];
          if (step === undefined || !/^-?\d+$/.test(literal)) return;
          event.preventDefault();
          set(String(BigInt(literal) + step));
        }}
      />
      {isOptional(input) && (
        <Check
          name={`${input.name} is null`}
          text="null"
          checked={isNull}
          set={(on) => set(on ? "null" : someValue)}
        />
      )}
    </div>
  );
}

interface CheckProps {
  name: string;
  text: string;
  checked: boolean;
  set: (checked: boolean) => void;
}

export function Check({ name, text, checked, set }: CheckProps): JSX.Element {
  return (
    <label class="check">
      <input
        type="checkbox"
        aria-label={name}
        checked={checked}
        onChange={(event) => set(event.currentTarget.checked)}
      />
      {text}
    </label>
  );
}
