import type { JSX } from "preact";

export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

export function shorten(text: string, length: number): string {
  const characters = Array.from(text.replace(/\s+/g, " "));
  return characters.length > length
    ? `${characters.slice(0, length - 1).join("")}…`
    : characters.join("");
}

const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;

/** About how many columns of a monospaced font a text takes. */
export function widthOf(text: string): number {
  return text.replace(WIDE, "WW").length;
}

/** The server's messages quote code in backticks. */
export function Message({ text }: { text: string }): JSX.Element {
  const parts = text.split(/`([^`]+)`/);
  return (
    <span class="message">
      {parts.map((part, i) => (i % 2 ? <code key={i}>{part}</code> : part))}
    </span>
  );
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
