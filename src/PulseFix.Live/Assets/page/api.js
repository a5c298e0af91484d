// The page asks again only once it has an answer. So a slow browser gets fewer pictures, and never old ones.

const TIMEOUT_MS = 4000;
const RETRY_MS = 1000;

const sleep = ms => new Promise(resolve => setTimeout(resolve, ms));

// A hidden tab gets no animation frames, and so asks for nothing.
const visible = () => new Promise(requestAnimationFrame);

async function getJson(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (response.status === 401) {
    // The server has a new token, and its page at this address asks for it.
    location.reload();
  }
  if (!response.ok) {
    throw new Error(`${path}: ${response.status}`);
  }
  return response.json();
}

/** Fetches the paths together, for ever, and passes their answers to `show`. */
export async function poll(paths, pauseMs, show, onFailure = () => {}) {
  for (;;) {
    const answers = await Promise.all(paths.map(getJson)).catch(() => null);
    if (answers) {
      show(...answers);
    } else {
      onFailure();
    }
    await sleep(answers ? pauseMs() : RETRY_MS);
    await visible();
  }
}
