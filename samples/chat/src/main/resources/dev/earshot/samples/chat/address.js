// The open conversation lives in the address, so that a reload or Back never changes who is written to.

export const ROOM = '';
export const narrow = matchMedia('(max-width: 44rem)');

const parameters = () => new URLSearchParams(location.hash.slice(1));

export const current = () => parameters().get('to') ?? ROOM;
export const isListing = () => parameters().has('list');

function addressOf(name, { listing }) {
  const parts = [name !== ROOM && `to=${encodeURIComponent(name)}`, listing && 'list'].filter(Boolean);
  return location.pathname + (parts.length ? `#${parts.join('&')}` : '');
}

/** On a phone the list lies one step back from every conversation. */
export function goTo(name) {
  if (narrow.matches && !history.state?.hasListBehind) {
    history.replaceState(null, '', addressOf(name, { listing: true }));
    history.pushState({ hasListBehind: true }, '', addressOf(name, {}));
  } else {
    history.replaceState(history.state, '', addressOf(name, {}));
  }
}

/** Goes back to the list, which stands for the same conversation on a wide screen. */
export function goToList() {
  if (history.state?.hasListBehind) history.back();
}
