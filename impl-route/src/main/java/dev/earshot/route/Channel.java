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
  
  private static final int MAX_FLYING = 256;

  

  /** How long a status shows that the same run of the peer is still there. */
  private static final long SIGN_OF_LIFE = MILLISECONDS.toNanos(500);

  private final Sender sender;
  private final Context context;
  private final Router router;
  private final Destination peer;
  private final long key;
  private final Failures failures;
  private final boolean ofReplies;
  private final PollTimer pollTimer;
private final SendWindow window;
  private final TreeMap<Long, Outgoing> waiting = new TreeMap<>();
  private final TreeMap<Long, Outgoing> flying = new TreeMap<>();
  
  private long addedAt;
  private long progressAt;
  private long heardAt;
  private boolean heard;
  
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
    failures = new Failures(peer.id, first.topic(), first.kind() == Body.REQUEST);
    ofReplies = first.isReply();
    pollTimer = new PollTimer(context, this::onPollDue);
    progressAt = context.nanos();
    window = new SendWindow(progressAt);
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
    pollTimer.resetBackoff();
    if (!flying.isEmpty() && canSend()) {
      interrupted = false;
      flying.values().forEach(this::poll);
      pollLater();
    }
    if (flying.isEmpty()) {
      pollTimer.cancel();
    }
    pump();
  }

  void onStatus(Status status) {
    heard = true;
    heardAt = context.nanos();
    pollTimer.resetBackoff();
    while (!flying.isEmpty() && flying.firstKey() <= status.delivered()) {
      onReceipt(flying.firstEntry().getValue());
    }
    Outgoing message = flying.get(status.number());
    if (message != null) {
      onNews(message, status);
    }
    if (flying.isEmpty()) {
      pollTimer.cancel();
    } else {
      pollLater();
    }
    pump();
  }

  private void onReceipt(Outgoing message) {
    long now = context.nanos();
    window.onReceipt(message, now);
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
      case TOO_OLD -> fail(message, failures.restarted());
    }
  }

  private void repair(Outgoing message, Status status, boolean first) {
    message.round++;
    window.shrink(message, context.nanos());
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
        && window.hasRoom()
        && flying.size() < MAX_FLYING) {
      if (!canSend()) {
        return;
      }
      Outgoing next = waiting.firstEntry().getValue();
      if (next.patience == Patience.HELD && !(heard && context.nanos() - heardAt < SIGN_OF_LIFE)) {
        if (flying.isEmpty() && !pollTimer.isSet()) {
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
    window.add(message);
    message.firstSentAt = context.nanos();
    transmit(message, message.pieces);
  }

  private void transmit(Outgoing message, List<Fragment> pieces) {
    Label label = label(message);
    for (Fragment piece : pieces) {
router.send(piece.write(label.write(router.begin(Packet.PIECE, peer.address))));
}
  }

  private void poll(Outgoing message) {
    poll(label(message), message.pieces.size(), message.round);
  }

  private void poll(Label label, int count, int round) {
    router.send(label.write(router.begin(Packet.POLL, peer.address)).varint(count).int8(round));
  }

  private Label label(Outgoing message) {
    Long previous = flying.lowerKey(message.number);
    long age = context.nanos() - message.firstSentAt;
    return new Label(key, message.number, previous == null ? 0 : previous, age);
  }

  private void pollLater() {
    pollTimer.restart(refusal != News.NONE, refusals);
}

private void onPollDue(int unanswered) {
if (unanswered > 0 && canSend()) {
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
      fail(message, failures.absent());
    } else if (refusal != News.NONE) {
      fail(message, refusal == News.FULL ? failures.full() : failures.noListener());
    } else if (sent) {
      fail(message, failures.noReceipt());
    } else if (awaitsRoom || (heard && heardAt - message.queuedAt > 0)) {
      fail(message, failures.overloaded());
    } else {
      fail(message, failures.noRoute());
    }
  }

  private void fail(Outgoing message, Failures.Failure failure) {
abandon(message);
message.outcome.failed(failure.reason(), failure.text());
}

  /** Takes a message out of the order, so that those behind it stop waiting for it. */
  private void abandon(Outgoing message) {
    boolean sent = flying.containsKey(message.number);
    remove(message);
    if (sent && router.hasRoute(peer.address)) {
      router.send(router.begin(Packet.CANCEL, peer.address).int64(key).varint(message.number));
    }
    if (!flying.isEmpty() || !waiting.isEmpty()) {
      // Not at once: those that were queued with it are about to end for the same cause.
      pollTimer.pollSoon();
    }
  }

  private void remove(Outgoing message) {
    if (message.timer != null) {
      message.timer.close();
    }
    waiting.remove(message.number);
    if (flying.remove(message.number) != null) {
      window.remove(message);
    }
    if (flying.isEmpty() && waiting.isEmpty()) {
      pollTimer.cancel();
      peer.remove(key, this);
    }
  }
}
