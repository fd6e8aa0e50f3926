// The live page: solves, shows progress, and offers the results.

/** The job at work, if any; and the `job`, `body` and `question` of the repair on show. */
const live = { isBusy: false, isCancelled: false, running: null, shown: null };

/** Equal for two solves that would give the same result. */
const question = () =>
  JSON.stringify([files.map(({ id, role }) => [id, role]), chosenOptions(), PIN_KINDS.map((kind) => pinFile(kind).text)]);

function showState() {
  const isStale = live.shown !== null && live.shown.question !== question();
  document.body.classList.toggle('busy', live.isBusy);
  $('progress').hidden = !live.isBusy;
  $('setup').classList.toggle('again', live.shown !== null);
  $('open-setup').setAttribute('aria-expanded', String(!$('setup').hidden));
  for (const id of ['open-setup', 'add-probabilities', 'open-downloads', 'solve-again']) $(id).hidden = !live.shown;
  for (const id of ['solve', 'solve-again']) $(id).disabled = live.isBusy || !files.some(({ role }) => role === 'inputs');
  $('add-probabilities').disabled = live.isBusy;
  $('solve-again').className = isStale ? 'primary' : '';
  fill($('solve-again'), isStale ? 'Solve with the changes' : 'Solve again');
  fill($('downloads'),
    isStale && el('small', { style: 'padding:5px 11px;color:var(--amber)' }, 'The results lack your latest changes.'),
    live.shown?.job.downloads.map((each) => offer(each.title, each.name, `download-${each.id}`, () => download(each))),
    PIN_KINDS.filter((kind) => pinsOfKind(kind).length > 0)
      .map((kind) => offer(`Pins to ${kind}`, `${kind}.pins`, `download-${kind}`, () => savePins(kind))));
}

function offer(title, name, id, action) {
  const onclick = () => { $('downloads').hidePopover(); action(); };
  return button({ id, onclick }, title, el('small', {}, name));
}

async function download({ id }) {
  try {
    const response = await request('GET', `jobs/${live.shown.job.id}/downloads/${id}`);
    const header = (name) => decodeURIComponent(response.headers.get(name) ?? '');
    save(header('Content-Disposition').replace(/^.*?''/, ''), await response.blob());
    if (header('Elog-Warnings')) tell(header('Elog-Warnings'), 'warn');
  } catch (error) {
    tell(error.message);
  }
}

function showProgress(job) {
  live.running = job;
  if (live.isCancelled) request('POST', `jobs/${job.id}/cancel`).catch(() => {});
  const { phase, round, objective, bound } = job.progress;
  const parts = [
    live.isCancelled ? 'stopping' : phase,
    round > 0 && `round ${round}`,
    objective !== null && `best ${rounded(objective)}`,
    bound !== null && `bound ${rounded(bound)}`,
    `${Math.floor(job.seconds)} s`,
  ];
  fill($('progress-text'), parts.filter(Boolean).join(' · '));
}

/** Does one thing at a time, under the progress bar. A failure leaves the last result on show. */
async function busyWith(work) {
  if (live.isBusy) return;
  Object.assign(live, { isBusy: true, isCancelled: false });
  tell('');
  fill($('progress-text'), 'uploading');
  showState();
  await work().catch((error) => tell(error.message));
  Object.assign(live, { isBusy: false, running: null });
  showState();
}

async function solve() {
  const pinFiles = Object.fromEntries(PIN_KINDS.map((kind) => [kind, pinFile(kind)]));
  const sent = (kind) => (pinFiles[kind].keys.size > 0 ? [{ name: pinFiles[kind].name, text: pinFiles[kind].text }] : []);
  const attempt = async () => {
    const body = { ...(await uploadedFiles()), keep: sent('keep'), drop: sent('drop'), options: chosenOptions() };
    const asked = { body, question: question() };
    return { ...asked, ...(await runJob('repair', body, showProgress)) };
  };
  const { result, ...shown } = await attempt().catch((error) => {
    if (error.status !== 404) throw error;
    // The server has made room, or was restarted.
    for (const file of files.filter(({ blob }) => blob)) file.id = undefined;
    return attempt();
  });
  const follows = result.inputs.some((name) => review.report?.inputs.includes(name));
  if (live.shown) forget(`jobs/${live.shown.job.id}`);
  live.shown = shown;
  $('setup').hidden = true;
  identifyPins(result, pinFiles);
  showReport(result, follows);
  pinsChanged();
}

async function addProbabilities() {
  const { reference, ...body } = live.shown.body;
  const { job, result } = await runJob('marginals', body, showProgress);
  forget(`jobs/${job.id}`);
  const marginals = new Map(result.marginals.map((each) => [each.axiom, each]));
  for (const row of review.rows) row.marginal = marginals.get(row.axiom);
  tell(result.warnings.filter((text) => !review.report.warnings.includes(text)).join('\n'), 'warn');
  listRows(true);
}

async function start() {
  $('actions').append($('live-actions').content);
  $('review').before($('progress'), $('setup'));
  const server = await call('GET', 'server');
  files = server.inputs.map((file) => ({ ...file, role: 'inputs' }));
  showOptions(server.options);
  for (const kind of PIN_KINDS) server.pins[kind].forEach((text) => readPins(text, kind));
  notePinsSaved();
  acceptFiles(server.max_upload);

  $('setup').addEventListener('submit', (event) => { event.preventDefault(); busyWith(solve); });
  $('setup').addEventListener('input', showState);
  $('setup').addEventListener('change', showState);
  $('open-setup').addEventListener('click', () => { $('setup').hidden = !$('setup').hidden; showState(); });
  $('add-probabilities').addEventListener('click', () => busyWith(addProbabilities));
  $('cancel').addEventListener('click', () => (live.isCancelled = true));
  document.addEventListener('pinschange', showState);
  addEventListener('pagehide', () => [live.running, live.shown?.job].forEach((job) => job && forget(`jobs/${job.id}`)));
  filesChanged();
  pinsChanged();
  if (files.length > 0) busyWith(solve);
}

start().catch((error) => tell(error.message));
