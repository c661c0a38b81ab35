// What the user does, and what the chat program says to it.

import { current, goTo, goToList, isListing, narrow } from './address.js';
import { connect, tell, unanswered } from './connection.js';
import { $, draw, setText } from './draw.js';
import { recall, remember, setOwner } from './memory.js';

const MAX_CHARACTERS = 2000;
const characters = new Intl.Segmenter();

let entries = new Map(); // by number, in the history's order
let view;
let noticeTimer;
let firstTypedFor; // the conversation of what was typed before the program first answered

function notify(text, { sticky = false } = {}) {
  clearTimeout(noticeTimer);
  setText($('#notice'), text);
  if (!sticky) noticeTimer = setTimeout(() => setText($('#notice'), ''), 6000);
}

function render() {
  document.body.classList.toggle('listing', isListing());
  if (!view) return;
  const known = [...entries.values()];
  const commands = unanswered();
  const unsent = commands
    .filter((command) => command.do === 'send' && !known.some(({ id }) => id === command.id))
    .map(({ id, to, text, time }) => ({ id, conversation: to, sender: view.me, text, written: time, state: 'UNSENT' }));
  const status = recall(['status']) ?? view.status;
  $('#status').classList.toggle('unsaved', status !== view.status);
  setValue($('#status'), status);
  setValue($('#text'), recall(['draft', current()]) ?? '');
  draw(view, [...known, ...unsent]);
}

const addedName = () => $('#add-name').value.trim().normalize();

function setValue(field, text) {
  if (field.value !== text) field.value = text;
}

function setDraft(conversation, text) {
  remember(['draft', conversation], text || undefined);
}

function addToDraft(conversation, text) {
  setDraft(conversation, [text, recall(['draft', conversation])].filter(Boolean).join('\n'));
}

/** Tells whether the command is on its way. */
function command(what) {
  const isTaken = Boolean(view) && tell(what);
  if (!isTaken) notify(view ? 'That is too long.' : 'The chat program has not answered yet.');
  return isTaken;
}

// What the program says

function onConnected({ me, network }) {
  if (view && (me !== view.me || network !== view.network)) {
    location.reload();
    return false;
  }
  if (!view) {
    setOwner(network, me);
    addToDraft(firstTypedFor ?? current(), $('#text').value);
    if ($('#status').value) remember(['status'], $('#status').value);
  }
  document.body.classList.remove('offline');
  notify('');
  entries.clear();
  return true;
}

function onLost(why) {
  document.body.classList.add('offline');
  notify(why, { sticky: true });
}

function onUpdate(update) {
  update.entries?.forEach((entry) => entries.set(entry.number, entry));
  if (update.order) entries = new Map(update.order.map((number) => [number, entries.get(number)]));
  view = update.view ?? view;
  render();
}

function onReply(answered, error) {
  if (error) notify(error);
  if (error && answered?.do === 'send') {
    addToDraft(answered.to, answered.text);
  } else if (!error && answered?.added) {
    // The answer may come late, and must not change who is written to in mid-sentence.
    if (addedName() === answered.name) $('#add').reset();
    if (document.activeElement !== $('#text')) open(answered.name);
  } else if (!error && answered?.do === 'status' && recall(['status'])?.trim() === answered.text) {
    remember(['status']);
  }
  render();
}

// What the user does

function open(name) {
  goTo(name);
  render();
  $('#log').scrollTop = 0; // it is laid out from the bottom
  $('#text').focus();
}

function focusList() {
  ($('.person[aria-current=true]') ?? $('.person'))?.focus();
}

function showList() {
  if (narrow.matches) goToList();
  focusList();
}

function onAddress() {
  if (!isListing()) goTo(current());
  render();
  if (isListing()) focusList();
}

function saveStatus() {
  const text = $('#status').value.trim();
  const latest = unanswered().findLast((one) => one.do === 'status')?.text ?? view?.status;
  if (text !== latest) command({ do: 'status', text });
  else if (text === view.status) remember(['status']);
}

function onEnter(action) {
  return (event) => {
    if (event.key === 'Enter' && !event.shiftKey && !event.isComposing) {
      event.preventDefault();
      action();
    }
  };
}

/** Returns the person's button that is one step from the given one, going round. */
function step(buttons, from, key) {
  const all = [...document.querySelectorAll(buttons)];
  return all.at((all.indexOf(from) + (key === 'ArrowDown' ? 1 : -1)) % all.length);
}

$('#composer').onsubmit = (event) => {
  event.preventDefault();
  const text = $('#text').value.trim();
  const length = Array.from(characters.segment(text), () => 0).length;
  if (length > MAX_CHARACTERS) {
    notify(`A message takes up to ${MAX_CHARACTERS} characters; this one has ${length}.`);
  } else if (text && command({ do: 'send', to: current(), text })) {
    setDraft(current(), '');
    open(current());
  }
  $('#text').focus();
};
$('#text').oninput = () => (view ? setDraft(current(), $('#text').value) : (firstTypedFor ??= current()));
$('#text').onkeydown = onEnter(() => $('#composer').requestSubmit());
$('#add').onsubmit = (event) => {
  event.preventDefault();
  command({ do: 'watch', name: addedName(), on: true, added: true });
};
$('#status').oninput = () => view && remember(['status'], $('#status').value);
$('#status').onkeydown = onEnter(saveStatus);
$('#status').onchange = saveStatus;
$('#watch').onclick = () => {
  const watched = view.people.some((person) => person.name === current() && person.watched);
  command({ do: 'watch', name: current(), on: !watched });
};
$('#seal').onclick = ({ target, detail }) => {
  if (!target.matches('button') || detail > 1) return;
  const { key } = target.dataset;
  command(key ? { do: 'confirm', name: current(), key: $(key).textContent } : { do: 'forget', name: current() });
};
$('#twin').onclick = () => open($('#twin').textContent);
$('#back').onclick = showList;
$('#lists').onclick = ({ target }) => {
  if (target.closest('.person')) open(target.closest('li').key);
};
$('#messages').onclick = ({ target, detail }) => {
  // The second half of a double click may land on another message.
  if (!target.matches('.cancel') || detail > 1) return;
  command({ do: 'cancel', message: target.closest('li').message });
  $('#text').focus();
};
document.onkeydown = (event) => {
  const arrow = event.key === 'ArrowUp' || event.key === 'ArrowDown';
  if (event.key === 'Escape' && !event.isComposing) {
    showList();
  } else if (arrow && event.altKey) {
    step('.person[aria-current]', $('.person[aria-current=true]'), event.key)?.click();
  } else if (arrow && event.target.matches('.person')) {
    step('.person', event.target, event.key).focus();
  } else {
    return;
  }
  event.preventDefault();
};
document.onvisibilitychange = window.onstorage = render;
window.onpopstate = narrow.onchange = onAddress;

onAddress();
$('#text').focus();
connect({ onConnected, onLost, onUpdate, onReply });
