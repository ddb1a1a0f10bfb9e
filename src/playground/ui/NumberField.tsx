import { useEffect, useState, type InputHTMLAttributes, type ReactNode } from "react";

interface NumberFieldProps extends Omit<InputHTMLAttributes<HTMLInputElement>, "value" | "onChange"> {
  /** Undefined leaves the field empty, for the default. */
  readonly value: number | undefined;
  readonly min: number;
  readonly max?: number;
  readonly onChange: (value: number | undefined) => void;
  /** Tells whether what stands in the field is something other than `value`. */
  readonly onStray?: (isStray: boolean) => void;
}

/** A field for a whole number. What is no such number is marked, and changes nothing. */
export function NumberField({ value, min, max, onChange, onStray, ...input }: NumberFieldProps): ReactNode {
  const [typed, setTyped] = useState<{ text: string; over: number | undefined }>();
  // What was typed gives way to a value that comes from elsewhere.
  const text = typed && typed.over === value ? typed.text : `${value ?? ""}`;
  const isValid = (text: string): boolean =>
    text === "" ||
    (Number.isSafeInteger(Number(text)) && Number(text) >= min && Number(text) <= (max ?? Infinity));
  const isStray = text === "" ? value !== undefined : Number(text) !== value;
  useEffect(() => onStray?.(isStray), [onStray, isStray]);
  return (
    <input
      {...input}
      {...{ min, max }}
      className="field"
      type="number"
      value={text}
      aria-invalid={!isValid(text)}
      onChange={({ target: { value: text } }) => {
        const number = text === "" ? undefined : Number(text);
        setTyped({ text, over: isValid(text) && number !== undefined ? number : value });
        if (isValid(text)) onChange(number);
      }}
      onBlur={() => setTyped(undefined)}
    />
  );
}
