// Starts `ws2rs lsp`, and paints the blanks of a raw program, which have no ink to colour.

import * as vscode from "vscode";
import { LanguageClient, type Middleware } from "vscode-languageclient/node";

/** A theme's colour for each type in the server's legend. */
const COLOURS = ["purple", "blue", "orange", "red", "green", "yellow"].map((name) => `var(--vscode-charts-${name})`);

let client: LanguageClient | undefined;

function paint(document: vscode.TextDocument, data: Uint32Array, tiles: vscode.TextEditorDecorationType[]): void {
  const ranges: vscode.Range[][] = tiles.map(() => []);
  for (let at = 0, line = 0, column = 0; at < data.length; at += 5) {
    const [down, across, length, type] = data.subarray(at, at + 4);
    [line, column] = [line + down, down === 0 ? column + across : across];
    ranges[type]?.push(new vscode.Range(line, column, line, column + length));
  }
  for (const editor of vscode.window.visibleTextEditors.filter((editor) => editor.document === document)) {
    tiles.forEach((tile, type) => editor.setDecorations(tile, ranges[type]));
  }
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const tiles = COLOURS.map((colour) =>
    vscode.window.createTextEditorDecorationType({ backgroundColor: `color-mix(in srgb, ${colour} 25%, transparent)` }),
  );
  const painted = new WeakMap<vscode.TextDocument, Uint32Array>();
  const repaint = ({ document }: vscode.TextEditor): void => paint(document, painted.get(document) ?? new Uint32Array(), tiles);
  context.subscriptions.push(...tiles, vscode.window.onDidChangeVisibleTextEditors((editors) => editors.forEach(repaint)));
  const middleware: Middleware = {
    async provideDocumentSemanticTokens(document, cancellation, next) {
      const tokens = await next(document, cancellation);
      if (tokens && document.languageId === "whitespace") {
        painted.set(document, tokens.data);
        paint(document, tokens.data, tiles);
      }
      return tokens;
    },
  };

  const settings = vscode.workspace.getConfiguration("ws2rs");
  // A command is also looked for in the folder where it starts, which is usually the workspace.
  const options = vscode.workspace.isTrusted ? {} : { cwd: context.extensionPath };
  client = new LanguageClient("ws2rs", { command: settings.get("path", "ws2rs"), args: ["lsp"], options }, {
    documentSelector: [{ language: "whitespace" }, { language: "wsa" }],
    synchronize: { configurationSection: "ws2rs" },
    initializationOptions: settings,
    middleware,
  });
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
