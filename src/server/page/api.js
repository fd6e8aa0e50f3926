// Requests to the server.

/** The response to a request. A refusal is thrown, with its `status`. */
async function request(method, path, body) {
  const response = await fetch(`/api/v1/${path}`, { method, body, keepalive: method === 'DELETE' }).catch(() => {
    throw new Error('The server does not answer. Is elog serve still running?');
  });
  if (response.ok) return response;
  throw Object.assign(new Error((await response.json()).error), { status: response.status });
}

const call = async (method, path, body) => (await request(method, path, body)).json();

/** Lets the server forget something. It may have done so already. */
const forget = (path) => request('DELETE', path).catch(() => {});

/** Runs a task, and shows `watch` its job until that ends. Returns the job and its result. */
async function runJob(task, body, watch) {
  let job = await call('POST', `${task}?wait=false`, JSON.stringify(body));
  for (let pause = 30; job.state === 'running'; pause = Math.min(2 * pause, 250)) {
    await watch(job);
    await new Promise((resolve) => setTimeout(resolve, pause));
    job = await call('GET', `jobs/${job.id}`);
  }
  return { job, result: await call('GET', `jobs/${job.id}/result`) };
}

