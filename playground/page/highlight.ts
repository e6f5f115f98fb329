// Colours for assembly and for Rust, word by word.

import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StringStream } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";

type Rule = [RegExp, string | null];

const STYLE = HighlightStyle.define([
  { tag: tags.comment, class: "comment" },
  { tag: tags.string, class: "io" },
  { tag: tags.number, class: "stack" },
  { tag: tags.keyword, class: "flow" },
  { tag: tags.operator, class: "arithmetic" },
  { tag: tags.typeName, class: "heap" },
  { tag: tags.labelName, class: "label" },
]);

function language(rules: Rule[]): Extension {
  const token = (stream: StringStream): string | null => {
    const rule = rules.find(([pattern]) => stream.match(pattern));
    if (!rule) stream.next();
    return rule?.[1] ?? null;
  };
  return [StreamLanguage.define({ token }), syntaxHighlighting(STYLE)];
}

export const ASSEMBLY = language([
  [/^(;|#|--|\/\/).*/, "comment"],
  [/^("([^"\\]|\\.)*"?|'([^'\\]|\\[^']+)')/, "string"],
  [/^[\w.@]+:/, "labelName"],
  [/^(-?\d\w*|(push|pushs|dup|copy|swap|pop|drop|slide)\b)/, "number"],
  [/^(add|sub|mul|div|mod)\b/, "operator"],
  [/^(set|get|store|retrieve|reserve)\b/, "typeName"],
  [/^(pchr|pnum|ichr|inum)\b/, "string"],
  [/^((label|call|jmp|jz|jn|ret|exit|include|macro)\b|\$\$)/, "keyword"],
  [/^[\w.@]+/, null],
]);

export const RUST = language([
  [/^\/\/.*/, "comment"],
  [/^"([^"\\]|\\.)*"/, "string"],
  [/^(as|break|const|continue|else|fn|if|impl|let|loop|match|mod|mut|pub|return|static|use|while)\b/, "keyword"],
  [/^\d\w*/, "number"],
  [/^[A-Z][a-z]\w*/, "typeName"],
  [/^\w+/, null],
]);
