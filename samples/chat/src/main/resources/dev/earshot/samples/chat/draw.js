// Names and messages reach the page through textContent alone, so they never become markup.

import { ROOM, current } from './address.js';
import { recall, remember } from './memory.js';

const STATES = {
  UNSENT: 'Not sent yet: the chat program has not answered',
  WAITING: 'Waiting',
  SENT: 'Sent',
  DELIVERED: 'Delivered',
  CANCELLED: 'Cancelled here, but may still arrive',
};
const SEALS = { NONE: 'Not sealed', SEALED: 'Sealed', OTHER_KEY: 'Sealed with another key' };
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });
const calendar = new Intl.DateTimeFormat(undefined, { dateStyle: 'full' });
const alike = new Intl.Collator('en', { sensitivity: 'base', ignorePunctuation: true });

export const $ = (selector, within = document) => within.querySelector(selector);

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Keeps one child for each item and changes it in place, so that focus and selection survive. */
function sync(list, items, keyOf, template, fill) {
  const keys = new Set(items.map(keyOf));
  [...list.children].filter((child) => !keys.has(child.key)).forEach((child) => child.remove());
  const children = new Map([...list.children].map((child) => [child.key, child]));
  let next = list.firstElementChild;
  items.forEach((item, index) => {
    const child = children.get(keyOf(item)) ?? $(template).content.firstElementChild.cloneNode(true);
    child.key = keyOf(item);
    fill(child, item, index);
    if (child === next) next = next.nextElementSibling;
    else list.insertBefore(child, next);
  });
}

function paintAvatar(element, { name, here }) {
  const letters = [...name];
  const hue = letters.reduce((sum, letter) => (sum * 47 + letter.codePointAt(0)) % 360, 0);
  setText(element, name === ROOM ? '#' : (name.match(/[\p{L}\p{N}]/u) ?? letters)[0].toUpperCase());
  element.style.setProperty('--hue', hue);
  element.className = `avatar ${name === ROOM ? 'room' : here ? 'here' : 'away'}`;
}

function paintBadge(element, count) {
  setText(element, count ? String(count) : '');
  element.title = count ? `${count} unread` : '';
}

/** A person may be called like the room, and must not look like it. */
function titleOf(name) {
  if (name === ROOM) return 'Everyone';
  return alike.compare(name, 'Everyone') === 0 ? `“${name}” (a person)` : name;
}

const hopsOf = ({ hops }) => (hops ? `${hops} ${hops === 1 ? 'hop' : 'hops'}` : '');

/** Counts the unread messages of each conversation. How far each was read is kept in the browser. */
function countUnread(all) {
  const read = new Map(recall([]));
  const reading = !document.hidden && $('main').offsetParent !== null;
  const unread = new Map();
  let hasRead = false;
  for (const { conversation, number, state } of all) {
    if (state !== 'RECEIVED' || number <= read.get(conversation)) continue;
    if (reading && conversation === current()) {
      read.set(conversation, number);
      hasRead = true;
    } else {
      unread.set(conversation, (unread.get(conversation) ?? 0) + 1);
    }
  }
  if (hasRead) remember([], [...read].filter(([name]) => all.some((entry) => entry.conversation === name)));
  return unread;
}

export function draw(view, all) {
  const unread = countUnread(all);
  const total = [...unread.values()].reduce((sum, count) => sum + count, 0);
  const people = view.people.toSorted((a, b) => a.name.localeCompare(b.name));
  const here = people.filter((person) => person.here);
  const room = { name: ROOM, status: here.length ? `You and ${here.length} more` : 'Only you are here' };

  document.title = `${total ? `(${total}) ` : ''}${view.me} · Earshot chat`;
  paintBadge($('#elsewhere'), total);
  setText($('#network'), view.network);
  setText($('#me'), view.me);
  paintAvatar($('#my-avatar'), { name: view.me, here: true });
  renderLists(room, people, all, unread);
  const person = [room, ...people].find(({ name }) => name === current()) ?? { name: current() };
  renderHeader(person, people);
  renderKeys(person, view.key);
  renderMessages(all.filter((entry) => entry.conversation === current()));
}

function renderLists(room, people, all, unread) {
  const writtenWith = new Set(all.filter(({ state }) => state !== 'CANCELLED').map((entry) => entry.conversation));
  const waiting = Map.groupBy(all.filter(({ state }) => state === 'WAITING'), (entry) => entry.conversation);
  const list = (id, members, detailOf) =>
    sync($(id), members, (person) => person.name, '#person', (row, person) => {
      paintAvatar($('.avatar', row), person);
      setText($('.name', row), titleOf(person.name));
      setText($('.detail', row), detailOf(person));
      $('button', row).title = [titleOf(person.name), person.status].filter(Boolean).join('\n');
      if (id !== '#met') {
        setText($('.hops', row), person.contact?.other ? 'Key changed' : hopsOf(person));
        row.classList.toggle('flagged', Boolean(person.contact?.other));
        paintBadge($('.badge', row), unread.get(person.name));
        $('button', row).ariaCurrent = String(person.name === current());
      }
    });
  const here = people.filter((person) => person.here);
  const away = people.filter(({ name, here, watched }) => !here && (watched || writtenWith.has(name)));
  const met = people.filter((person) => person.met).sort((a, b) => b.met.localeCompare(a.met));

  setText($('#here-title'), here.length ? `Here · ${here.length}` : 'Here');
  list('#room', [room], ({ status }) => status);
  list('#here', here, ({ status }) => status);
  list('#away', away, ({ name, status, watched }) =>
    [waiting.has(name) && `${waiting.get(name).length} waiting`, watched && 'Watched', status]
      .filter(Boolean).join(' · '));
  list('#met', met, ({ met }) => (met === 'now' ? 'in range' : `until ${clock.format(new Date(met))}`));
}

function renderHeader(person, people) {
  const inRoom = person.name === ROOM;
  const twin = people.find(({ name, here }) => here && name !== person.name && alike.compare(name, person.name) === 0);
  paintAvatar($('#avatar'), person);
  setText($('#title'), titleOf(person.name));
  setText($('#subtitle'), inRoom ? '' : ['Private', person.here ? 'Here' : 'Away', hopsOf(person)].filter(Boolean).join(' · '));
  setText($('#their-status'), person.status ?? '');
  setText($('#watch'), person.watched ? 'Unwatch' : 'Watch');
  $('#watch').hidden = inRoom;
  $('#hint').hidden = inRoom || !twin;
  setText($('#twin'), twin?.name ?? '');
  $('main').classList.toggle('direct', !inRoom);
  $('#text').placeholder = inRoom ? 'Write to everyone' : person.here ? 'Write in private' : 'Write, and it waits for their return';
  $('#messages').dataset.empty = inRoom
    ? 'Say hello. Everyone within reach gets it, however many hops away.'
    : 'No messages yet.';
}

function renderKeys({ name, contact }, ownKey) {
  const state = !contact ? 'none' : contact.other ? 'changed' : contact.confirmed ? 'confirmed' : 'unconfirmed';
  const panel = $('#seal');
  if (panel.shown !== `${state} ${name}`) panel.open = state === 'changed';
  panel.shown = `${state} ${name}`;
  panel.hidden = name === ROOM;
  panel.dataset.state = state;
  panel.querySelectorAll('[data-when]').forEach((part) => (part.hidden = !part.dataset.when.split(' ').includes(state)));
  setText($('#their-key'), contact?.key ?? '');
  setText($('#other-key'), contact?.other ?? '');
  setText($('#own-key'), ownKey);
}

function renderMessages(shown) {
  const dayOf = (entry) => entry && (entry.day ??= calendar.format(new Date(entry.written)));
  const follows = (earlier, later) =>
    earlier?.sender === later?.sender && earlier.state === later.state && earlier.seal === later.seal
    && dayOf(earlier) === dayOf(later)
    && Math.abs(new Date(later.written) - new Date(earlier.written)) < 60_000;
  sync($('#messages'), shown, (entry) => entry.number ?? entry.id, '#message', (row, entry, index) => {
    const mine = entry.state !== 'RECEIVED';
    const day = dayOf(entry) === calendar.format() ? 'Today' : dayOf(entry);
    row.classList.toggle('mine', mine);
    row.classList.toggle('continues', follows(shown[index - 1], entry));
    row.classList.toggle('continued', !mine && follows(entry, shown[index + 1]));
    row.dataset.state = entry.state;
    row.dataset.seal = entry.seal;
    row.message = entry.id;
    setText($('.day', row), dayOf(entry) === dayOf(shown[index - 1]) ? '' : day);
    setText($('.sender', row), mine ? 'You' : titleOf(entry.sender));
    setText($('.text', row), entry.text);
    setText($('time', row), clock.format(new Date(entry.written)));
    setText($('.state', row), STATES[entry.state] ?? '');
    // Until a message is posted or has arrived, it is open whether it will be sealed.
    const isSettled = entry.posting || ['RECEIVED', 'DELIVERED'].includes(entry.state);
    setText($('.seal', row), entry.conversation !== ROOM && isSettled ? SEALS[entry.seal] : '');
    $('.cancel', row).hidden = !['WAITING', 'SENT'].includes(entry.state) || entry.conversation === ROOM;
  });
}
