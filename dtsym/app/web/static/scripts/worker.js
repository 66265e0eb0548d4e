// Runs dtsym on Pyodide, away from the page, which can end it at any time.

const BYTECODE = "/bytecode";

// Compiled code is imported straight from the archive. Source is unpacked, and its bytecode is kept.
const UNPACK = `
import os, shutil, sys, zipfile

with zipfile.ZipFile("/dtsym.zip") as archive:
    for name in archive.namelist():
        if not is_compiled or name.startswith(("latex2mathml", "sheet/")):
            os.utime(archive.extract(name, "/site"), (0, 0))
sys.path[:0] = ["/site", "/dtsym.zip"]
if not is_compiled:
    for old in set(os.listdir("${BYTECODE}")) - {stamp}:
        shutil.rmtree(f"${BYTECODE}/{old}")
    sys.pycache_prefix, sys.dont_write_bytecode = f"${BYTECODE}/{stamp}", False
`;

let reply;
let keepBytecode = () => {};
let isPrepared = false;
let idle;

const progress = (text, share) => postMessage({ progress: { text, share } });

async function download({ archive, size }) {
  const response = await fetch(archive);
  if (!response.ok) throw new Error(`${response.status} for ${response.url}`);
  const [reader, chunks] = [response.body.getReader(), []];
  for (let length = 0, part; !(part = await reader.read()).done; ) {
    chunks.push(part.value);
    progress("Loading Python into your browser", (0.45 * (length += part.value.length)) / size);
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

async function start(python) {
  const loading = import(python.loader).then(({ loadPyodide }) => loadPyodide({ indexURL: python.index }));
  const [pyodide, archive] = await Promise.all([loading, download(python)]);
  const { FS } = pyodide;
  progress("Loading the mathematics", 0.65);
  FS.writeFile("/dtsym.zip", archive);
  if (!python.isCompiled) {
    FS.mkdir(BYTECODE);
    FS.mount(FS.filesystems.IDBFS, {}, BYTECODE);
    // If the browser refuses storage, the next visit just compiles again.
    const synchronise = (isLoading) => new Promise((done) => FS.syncfs(isLoading, done)).catch(() => {});
    let last = synchronise(true);
    await last;
    keepBytecode = () => (last = last.then(() => synchronise(false)));
  }
  pyodide.runPython(UNPACK, { globals: pyodide.toPy({ is_compiled: python.isCompiled, stamp: python.stamp }) });
  pyodide.runPython("import gc; gc.set_threshold(200_000); import sympy");
  progress("Almost there", 0.9);
  const replies = pyodide.pyimport("dtsym.app.web.replies");
  reply = (request) => (python.sheet ? replies.reply(request, `/site/${python.sheet}`) : replies.reply(request));
}

async function answer({ python, request }) {
  try {
    postMessage({ reply: python ? await start(python) : reply(request) });
  } catch (error) {
    return postMessage({ failure: reply ? "the problem is too large for this browser" : error.message.trim().split("\n").at(-1) });
  }
  if (request) {
    clearTimeout(idle);
    idle = setTimeout(whileIdle, 300);
  }
}

function whileIdle() {
  if (!isPrepared) reply('{"ask": "prepare"}');
  isPrepared = true;
  keepBytecode();
}

onmessage = ({ data }) => answer(data);
