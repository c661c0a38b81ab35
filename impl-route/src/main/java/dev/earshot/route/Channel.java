package dev.earshot.route;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.EarshotException.Reason;
import dev.earshot.route.Outgoing.Patience;
import dev.earshot.route.Status.News;
import dev.earshot.spi.Context;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Fragment;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.TreeMap;

/**
 * The messages to one peer on one topic, in their order. The hops repair ordinary loss, so this
 * only has to poll after a broken route, a full queue or a refusal.
 */
final class Channel {
  private static final int MIN_WINDOW = 8 << 10;
  private static final int FIRST_WINDOW = 128 << 10;
  private static final int MAX_WINDOW = 512 << 10;
  private static final int MAX_FLYING = 256;

  /** Receipts that take longer show that messages queue up on the way. */
  private static final long SLOW_RECEIPT = SECONDS.toNanos(1);

  private static final long POLL_WAIT = MILLISECONDS.toNanos(500);
  private static final long MAX_POLL_WAIT = SECONDS.toNanos(2);
  private static final long REFUSAL_WAIT = MILLISECONDS.toNanos(4);
  private static final long MAX_REFUSAL_WAIT = SECONDS.toNanos(1);

  /** How long a status shows that the same run of the peer is still there. */
  private static final long SIGN_OF_LIFE = MILLISECONDS.toNanos(500);

  private final Sender sender;
  private final Context context;
  private final Router router;
  private final Destination peer;
  private final long key;
  private final String topic;
  private final boolean ofRequests;
  private final boolean ofReplies;
  private final Alarm alarm;
  private final TreeMap<Long, Outgoing> waiting = new TreeMap<>();
  private final TreeMap<Long, Outgoing> flying = new TreeMap<>();
  private int flyingBytes;
  private int window = FIRST_WINDOW;
  private long shrunkAt;
  private long addedAt;
  private long progressAt;
  private long heardAt;
  private boolean heard;
  private long pollAt;
  private int polls;
  private int refusals;
  private News refusal = News.NONE;
  private boolean awaitsRoom;
  private boolean interrupted;

  Channel(Sender sender, Destination peer, long key, Body first) {
    this.sender = sender;
    this.peer = peer;
    this.key = key;
    context = sender.context;
    router = sender.router;
    topic = first.topic();
    ofRequests = first.kind() == Body.REQUEST;
    ofReplies = first.isReply();
    alarm = new Alarm(context, this::onAlarm);
    progressAt = context.nanos();
    shrunkAt = progressAt;
  }

  /** Queues a message, and looks at its deadline after that time. */
  void add(Outgoing message, long nanos) {
    addedAt = context.nanos();
    waiting.put(message.number, message);
    message.timer = context.after(nanos, () -> onDeadline(message));
    if (!isOpen()) {
      sender.gated.increment();
    }
    pump();
  }

  void cancel(long number) {
    Outgoing message = flying.getOrDefault(number, waiting.get(number));
    if (message != null) {
      abandon(message);
    }
  }

  /** Goes on after a change of route, and asks what became of all that was sent. */
  void resume() {
    polls = 0;
    if (!flying.isEmpty() && canSend()) {
      interrupted = false;
      flying.values().forEach(this::poll);
      pollLater();
    }
    if (flying.isEmpty()) {
      alarm.cancel();
    }
    pump();
  }

  void onStatus(Status status) {
    heard = true;
    heardAt = context.nanos();
    polls = 0;
    while (!flying.isEmpty() && flying.firstKey() <= status.delivered()) {
      onReceipt(flying.firstEntry().getValue());
    }
    Outgoing message = flying.get(status.number());
    if (message != null) {
      onNews(message, status);
    }
    if (flying.isEmpty()) {
      alarm.cancel();
    } else {
      pollLater();
    }
    pump();
  }

  private void onReceipt(Outgoing message) {
    long now = context.nanos();
    if (now - message.firstSentAt < SLOW_RECEIPT) {
      window = Math.min(MAX_WINDOW, window + message.bytes);
    } else {
      shrink(message);
    }
    progressAt = now;
    refusal = News.NONE;
    refusals = 0;
    remove(message);
    message.outcome.delivered();
  }

  private void onNews(Outgoing message, Status status) {
    boolean first = message.number == flying.firstKey();
    switch (status.news()) {
      case NONE -> {}
      case ARRIVING -> progressAt = refusal == News.NONE ? context.nanos() : progressAt;
      case MISSING -> {
        if (status.round() == (message.round & 0xff)) {
          repair(message, status, first);
        }
      }
      case NO_LISTENER, FULL -> {
        if (first) {
          refusal = status.news();
          refusals++;
        }
      }
      case TOO_OLD -> fail(message, Reason.NO_RECEIPT, name() + " has restarted since it was sent");
    }
  }

  private void repair(Outgoing message, Status status, boolean first) {
    message.round++;
    shrink(message);
    int count = message.pieces.size();
    status
        .missing()
        .forEach(
            (start, end) -> {
              List<Fragment> lost =
                  message.pieces.subList((int) Math.min(start, count), (int) Math.min(end, count));
              sender.repeats.add(lost.size());
              transmit(message, lost);
            });
    if (first) {
      refusal = News.NONE;
      if (interrupted) {
        interrupted = false;
        flying.tailMap(message.number, false).values().forEach(this::poll);
      }
    }
  }

  /** Halves the window, once for all the messages that were under way together. */
  private void shrink(Outgoing cause) {
    if (cause.firstSentAt - shrunkAt >= 0) {
      shrunkAt = context.nanos();
      window = Math.max(MIN_WINDOW, window / 2);
    }
  }

  /** A requester has shown that it is there, perhaps before presence knows. */
  private boolean isOpen() {
    return peer.isPresent() || (ofReplies && context.nanos() - addedAt < sender.grace);
  }

  private boolean canSend() {
    return isOpen() && peer.findRoute();
  }

  private void pump() {
    while (!waiting.isEmpty()
        && !awaitsRoom
        && (refusal == News.NONE || flying.isEmpty())
        && flyingBytes < window
        && flying.size() < MAX_FLYING) {
      if (!canSend()) {
        return;
      }
      Outgoing next = waiting.firstEntry().getValue();
      if (next.patience == Patience.HELD && !(heard && context.nanos() - heardAt < SIGN_OF_LIFE)) {
        if (flying.isEmpty() && !alarm.isSet()) {
          poll(new Label(key, 0, 0, 0), 0, 0);
          pollLater();
        }
        return;
      }
      awaitsRoom = !router.hasRoom(peer.address, this::onRoom);
      if (!awaitsRoom) {
        launch(next);
      }
    }
  }

  private void onRoom() {
    awaitsRoom = false;
    pump();
  }

  private void launch(Outgoing message) {
    if (flying.isEmpty()) {
      pollLater();
    }
    waiting.remove(message.number);
    flying.put(message.number, message);
    flyingBytes += message.bytes;
    message.firstSentAt = context.nanos();
    transmit(message, message.pieces);
  }

  private void transmit(Outgoing message, List<Fragment> pieces) {
    Label label = label(message);
    int headers = Label.maxSize(message.number) + Fragment.MAX_HEADER;
    for (Fragment piece : pieces) {
      ByteBuffer packet = router.begin(Packet.PIECE, peer.address, headers + piece.length());
      label.write(packet);
      piece.write(packet);
      router.send(packet);
    }
  }

  private void poll(Outgoing message) {
    poll(label(message), message.pieces.size(), message.round);
  }

  private void poll(Label label, int count, int round) {
    int room = Label.maxSize(label.number()) + Wire.varintSize(count) + 1;
    ByteBuffer packet = router.begin(Packet.POLL, peer.address, room);
    label.write(packet);
    Wire.putVarint(packet, count);
    router.send(packet.put((byte) round));
  }

  private Label label(Outgoing message) {
    Long previous = flying.lowerKey(message.number);
    long age = context.nanos() - message.firstSentAt;
    return new Label(key, message.number, previous == null ? 0 : previous, age);
  }

  private void pollLater() {
    long wait =
        refusal != News.NONE && polls == 0
            ? Math.min(MAX_REFUSAL_WAIT, REFUSAL_WAIT << Math.min(refusals, 16))
            : Math.min(MAX_POLL_WAIT, POLL_WAIT << Math.min(polls, 16));
    pollAt = context.nanos() + wait;
    alarm.within(wait);
  }

  private void onAlarm() {
    if (pollAt - context.nanos() > 0) {
      alarm.within(pollAt - context.nanos());
      return;
    }
    if (polls++ > 0 && canSend()) {
      peer.onSilence();
    }
    if (!flying.isEmpty()) {
      interrupted = true;
      if (canSend()) {
        poll(flying.firstEntry().getValue());
      }
      pollLater();
    }
    pump();
  }

  private void onDeadline(Outgoing message) {
    boolean sent = flying.containsKey(message.number);
    boolean absent = !sent && !isOpen();
    long since = progressAt - message.queuedAt > 0 ? progressAt : message.queuedAt;
    long left = since + sender.timeout - context.nanos();
    if (message.patience == Patience.WHILE_MOVING && !absent && left > 0) {
      message.timer = context.after(left, () -> onDeadline(message));
    } else if (absent) {
      fail(message, Reason.ABSENT, name() + " is not present");
    } else if (refusal != News.NONE) {
      fail(message, Reason.NO_RECEIPT, name() + " " + describeRefusal());
    } else if (sent) {
      fail(message, Reason.NO_RECEIPT, "no receipt came from " + name());
    } else if (awaitsRoom || (heard && heardAt - message.queuedAt > 0)) {
      fail(message, Reason.OVERLOADED, "earlier messages kept it from leaving for " + name());
    } else {
      fail(message, Reason.ABSENT, "no route to " + name() + " was found");
    }
  }

  private String describeRefusal() {
    String taker = ofRequests ? "handler" : "listener";
    return refusal == News.FULL
        ? "has too much queued for that topic"
        : "has no " + taker + " for that topic, or does not trust this node";
  }

  private String name() {
    return Text.quote(peer.id.value());
  }

  private void fail(Outgoing message, Reason reason, String cause) {
    abandon(message);
    String what = ofRequests ? "The request on " : "The message on ";
    message.outcome.failed(reason, what + Text.quote(topic) + " failed: " + cause + ".");
  }

  /** Takes a message out of the order, so that those behind it stop waiting for it. */
  private void abandon(Outgoing message) {
    boolean sent = flying.containsKey(message.number);
    remove(message);
    if (sent && router.hasRoute(peer.address)) {
      int room = Long.BYTES + Wire.varintSize(message.number);
      ByteBuffer packet = router.begin(Packet.CANCEL, peer.address, room).putLong(key);
      Wire.putVarint(packet, message.number);
      router.send(packet);
    }
    if (!flying.isEmpty() || !waiting.isEmpty()) {
      // Not at once: those that were queued with it are about to end for the same cause.
      pollAt = context.nanos() + REFUSAL_WAIT;
      alarm.within(REFUSAL_WAIT);
    }
  }

  private void remove(Outgoing message) {
    if (message.timer != null) {
      message.timer.close();
    }
    waiting.remove(message.number);
    if (flying.remove(message.number) != null) {
      flyingBytes -= message.bytes;
    }
    if (flying.isEmpty() && waiting.isEmpty()) {
      alarm.cancel();
      peer.remove(key, this);
    }
  }
}
