// The files and options of the next solve.

const ROLES = { inputs: 'Input', reference: 'Reference to score against', prefixes: 'Prefixes' };

/** Each has a `name` and a `role`; a dropped one its `blob`; one that the server has, an `id`. */
let files = [];

const optionFields = () => [...$('options').querySelectorAll('[name]')];

function showOptions(options) {
  for (const field of optionFields()) field[field.type === 'checkbox' ? 'checked' : 'value'] = options[field.name] ?? '';
}

function chosenOptions() {
  const value = ({ type, checked, value: text }) =>
    type === 'checkbox' ? checked : type !== 'number' ? text : text === '' ? null : Number(text);
  return Object.fromEntries(optionFields().map((field) => [field.name, value(field)]));
}

function removeFile(file) {
  if (file.blob && file.id) forget(`files/${file.id}`);
  files = files.filter((other) => other !== file);
}

function filesChanged() {
  const entry = (file) => {
    const option = ([role, text]) => el('option', { value: role, selected: role === file.role }, text);
    const onchange = ({ target }) => (file.role = target.value);
    return el('li', {},
      el('div', {}, file.name, ' ', el('small', {}, file.blob ? `${grouped(Math.ceil(file.blob.size / 1024))} KiB` : 'from the command line, read anew for each solve')),
      el('select', { 'aria-label': `The role of ${file.name}`, onchange }, Object.entries(ROLES).map(option)),
      button({ class: 'quiet', 'aria-label': `Remove ${file.name}`, onclick: () => { removeFile(file); filesChanged(); } }, '×'));
  };
  fill($('files'), files.map(entry));
  $('files').hidden = files.length === 0;
  showState();
}

async function addFile(dropped, limit) {
  const { name, size } = dropped;
  if (size > limit) {
    throw new Error(`it has ${grouped(size)} bytes, and the limit is ${grouped(limit)}. Gzip it, or start elog serve with a higher --max-upload.`);
  }
  if (name.endsWith('.pins') || (await dropped.slice(0, 20).text()).startsWith('# elog pins')) {
    const kinds = PIN_KINDS.filter((kind) => name.toLowerCase().includes(kind));
    if (kinds.length !== 1) throw new Error('its name does not say whether to keep or to drop. Load it under Pins.');
    readPins(await dropped.text(), kinds[0]);
    pinsChanged();
    return;
  }
  // A copy, since a browser refuses to read a file that has changed on disk.
  const blob = new Blob([await dropped.arrayBuffer()]);
  const older = files.find((file) => file.name === name);
  if (older) removeFile(older);
  files.push({ name, blob, role: older?.role ?? (/\.ya?ml$/i.test(name) ? 'prefixes' : 'inputs') });
}

async function addFiles(dropped, limit) {
  tell('');
  const faults = [];
  for (const file of dropped) await addFile(file, limit).catch((error) => faults.push(`${file.name}: ${error.message}`));
  if (faults.length > 0) tell(faults.join('\n'));
  $('setup').hidden = false;
  filesChanged();
}

/** The files as a request names them, by role. Uploads those that the server does not have. */
async function uploadedFiles() {
  const named = { inputs: [], reference: [], prefixes: [] };
  for (const file of files) {
    file.id ??= (await call('POST', `files?name=${encodeURIComponent(file.name)}`, file.blob)).id;
    named[file.role].push({ id: file.id });
  }
  if (named.reference.length > 1) throw new Error('Only one file can be the reference.');
  return { ...named, reference: named.reference[0] };
}

function acceptFiles(limit) {
  $('choose').addEventListener('click', () => $('picker').click());
  $('picker').addEventListener('change', async ({ target }) => {
    await addFiles([...target.files], limit);
    target.value = '';
  });
  for (const type of ['dragover', 'dragleave', 'drop']) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes('Files')) return;
      event.preventDefault();
      document.body.classList.toggle('dragging', type === 'dragover');
      if (type === 'drop') addFiles([...event.dataTransfer.files], limit);
    });
  }
}

