// The socket to the chat program. A command is kept until it is answered, also across reloads.

import { recall, recallAll, remember } from './memory.js';

const MAX_COMMAND_BYTES = 131072;

let socket;
let isOpen = false;

/** Returns the commands without an answer, oldest first. */
export const unanswered = () => recallAll('command').sort((a, b) => a.time - b.time);

export function connect(listener) {
  socket = new WebSocket(`ws://${location.host}/socket`);
  socket.onclose = (event) => {
    isOpen = false;
    listener.onLost(event.reason || 'The chat program is not running. Trying again…');
    setTimeout(() => connect(listener), 1000);
  };
  socket.onmessage = (event) => {
    const update = JSON.parse(event.data);
    if (update.done || update.error) {
      const command = recall(['command', update.done]);
      remember(['command', update.done]);
      return listener.onReply(command, update.error);
    }
    if (!isOpen) {
      if (!listener.onConnected(update.view)) return;
      isOpen = true;
      // The chat knows a message by its id, so sending it again cannot double it.
      unanswered().forEach((command) => socket.send(JSON.stringify(command)));
    }
    listener.onUpdate(update);
  };
}

/** Sends the command now or when the program is back. Returns false if it is too long for that. */
export function tell(command) {
  const time = Math.max(Date.now(), (unanswered().at(-1)?.time ?? 0) + 1);
  const whole = { ...command, id: crypto.randomUUID(), time };
  if (new Blob([JSON.stringify(whole)]).size > MAX_COMMAND_BYTES) return false;
  remember(['command', whole.id], whole);
  if (isOpen) socket.send(JSON.stringify(whole));
  return true;
}
