// Downloads, and the other forms of a program.

import assert from "node:assert/strict";
import { append, downloaded, openFile, paste, press, run, settle, SEVEN, shows, visit } from "./support";

visit("a file comes back byte for byte, also after an Undo", async (page) => {
  const crlf = SEVEN.replaceAll("\n", "\r\n");
  const files = [Buffer.from(`\ufeffa\rb${crlf}`), Buffer.from(`\ufeff${crlf}`, "utf16le"), Buffer.from(`é${SEVEN}`, "latin1")];
  for (const [number, bytes] of files.entries()) {
    await openFile(page, `${number}.ws`, bytes);
    assert.equal(await run(page), "7");
    await page.reload();
    await press(page, "x", "Control+z");
    assert.deepEqual((await downloaded(page)).bytes, bytes);
  }
  await append(page, "!");
  assert.equal((await downloaded(page)).bytes.toString(), `é${SEVEN}!`);
});

visit("a download is named for its notation, and runs when it is opened", async (page) => {
  const reopen = async (expected: string, printed = "7"): Promise<void> => {
    const { name, bytes } = await downloaded(page);
    assert.equal(name, expected);
    await openFile(page, name, bytes);
    assert.equal(await run(page), printed);
  };
  await paste(page, SEVEN);
  await reopen("triangle.ws");
  await paste(page, "SSSTTTL TLST LLL");
  await reopen("triangle.letters.txt");
  await paste(page, "push 7 pnum exit");
  await reopen("triangle.wsa");
  await page.selectOption("#syntax", "spelling");
  await page.fill("#spelling", "a,/,é");
  await paste(page, "aaa///é /éa/ ééé - seven");
  await reopen("triangle.spelling-a,_002f,_00e9.txt");
  await page.selectOption("#syntax", "hodin");
  await paste(page, `${"   .".repeat(55)}     .`);
  await reopen("triangle.hodin.txt", "7");
});

visit("Save this saves the whole of the present program, or nothing", async (page) => {
  await paste(page, "push 7 pnum exit");
  const { name, bytes } = await downloaded(page, "#download-view");
  assert.deepEqual([name, bytes.toString()], ["triangle.ws", SEVEN]);

  let downloads = 0;
  page.on("download", () => downloads++);
  for (const kind of ["ws", "rust", "fast"]) {
    await page.check(`#kind-${kind}`, { force: true });
    await paste(page, "push 7 pnum pusj 8 pnum exit");
    await page.click("#download-view");
    await shows(page, "#notice", "Nothing was saved");
    await settle(page);
    assert.equal(await page.isVisible("#unsound"), kind === "ws");
    await paste(page, "exit");
    await page.locator("#notice").waitFor({ state: "hidden" });
  }
  assert.equal(downloads, 0);
});

visit("Save this refuses a cut that is only a warning, and gives its real reason", async (page) => {
  const refuses = async (reason: string): Promise<void> => {
    await page.click("#download-view");
    await shows(page, "#notice", `Nothing was saved: ${reason}`);
  };
  await openFile(page, "unreachable.ws", `${SEVEN}\t\n\n   \t\n`);
  await refuses("unreachable.ws has an error or an unreadable end");
  await openFile(page, "cut.ws", `${SEVEN.slice(0, -3)}   \t`);
  await page.check("#lenient");
  await refuses("cut.ws has an error or an unreadable end");
  await openFile(page, "a.hodin.txt", "   .     .");
  await refuses("cannot convert to or from the Hodin dialect");
});

visit("each example is shown, and saved, as both kinds of Rust", async (page) => {
  for (const [kind, suffix, sign] of [["rust", ".rs", "fn main"], ["fast", ".fast.rs", "fn start"]] as const) {
    await page.check(`#kind-${kind}`, { force: true });
    for (const example of ["hello.wsa", "factorial.ws", "guess.wsa", "calculator.wsa"]) {
      await page.selectOption("#examples", example);
      await settle(page);
      const { name, bytes } = await downloaded(page, "#download-view");
      assert.equal(name, example.replace(/\.\w+$/, suffix));
      assert.ok(bytes.includes(sign), example);
      assert.equal(await page.textContent("#view .cm-line"), bytes.toString().split("\n")[0]);
    }
  }
  await page.check("#kind-rust", { force: true });
  await openFile(page, "seven.ws", SEVEN);
  await shows(page, "#view", 'write!(io, "7");');
  await page.fill("#name", "renamed.ws");
  await shows(page, "#view", "Ported from `renamed.ws`");
});
