
/**
 * Turns a mouse, a pen and fingers on an element into what they mean. The handlers are
 * hover(x, y), pick(x, y), pan(dx, dy), zoom(factor, x, y) and reset(). Points count from the element's corner.
 */
function listenToGestures(element, handlers, onChange) {
  const SLOP = 5;
  const pressed = new Map();
  let travelled = 0;
  const on = (type, handle) => element.addEventListener(type, (event) => (handle(event, pointOf(event)), onChange()));
  const pointOf = (event) => {
    const box = element.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };

  // One finger has no span, and two or more are a pinch.
  function grip() {
    const [a, b = a] = pressed.values();
    return { x: (a[0] + b[0]) / 2, y: (a[1] + b[1]) / 2, span: Math.hypot(a[0] - b[0], a[1] - b[1]) };
  }

  on("pointerdown", (event, point) => {
    if (event.button !== 0) return;
    travelled = pressed.size === 0 ? 0 : Infinity;
    pressed.set(event.pointerId, point);
    element.setPointerCapture(event.pointerId);
  });
  on("pointermove", (event, point) => {
    if (!pressed.has(event.pointerId)) return handlers.hover(...point);
    const before = grip();
    pressed.set(event.pointerId, point);
    const after = grip();
    travelled += Math.hypot(after.x - before.x, after.y - before.y);
    handlers.pan(after.x - before.x, after.y - before.y);
    if (before.span > 0 && after.span > 0) handlers.zoom(after.span / before.span, after.x, after.y);
  });
  on("pointerup", (event, point) => {
    if (pressed.delete(event.pointerId) && travelled <= SLOP) handlers.pick(...point);
  });
  on("pointercancel", (event) => pressed.delete(event.pointerId));
  on("pointerleave", () => handlers.hover(NaN, NaN));
  on("dblclick", handlers.reset);
  on("wheel", (event, point) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    handlers.zoom(event.deltaY < 0 ? 1.25 : 0.8, ...point);
  });
}
