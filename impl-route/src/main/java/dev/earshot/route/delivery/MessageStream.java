package dev.earshot.route.delivery;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.route.delivery.Outgoing.RetryPolicy;
import dev.earshot.route.routing.Router;
import dev.earshot.route.wire.DeliveryReport;
import dev.earshot.route.wire.DeliveryReport.State;
import dev.earshot.route.wire.MessageBody;
import dev.earshot.route.wire.MessageHeader;
import dev.earshot.route.wire.Packet;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.wire.Fragment;
import java.util.List;
import java.util.TreeMap;

/**
 * The messages to one peer on one topic, in their order. The hops repair ordinary loss, so this
 * only has to poll after a broken route, a full queue or a refusal.
 */
final class MessageStream {

  private static final int MAX_IN_FLIGHT = 256;

  /** So many short messages may be in flight past the long ones of other streams. */
  private static final int MAX_PASSING = 8;

  /** The backlog may be that of other streams, and last for as long as they do. */
  private static final int MAX_DEFERRED_POLLS = 2;

  /** How long a report shows that the same run of the peer is still there. */
  private static final long SIGN_OF_LIFE_NANOS = MILLISECONDS.toNanos(500);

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
  private final TreeMap<Long, Outgoing> inFlight = new TreeMap<>();

  private long addedAt;

  /**
   * By the peer's {@link Destination#awakeNanos}, as are the times at which messages were queued.
   */
  private long progressAt;

  private long heardAt;
  private boolean heard;

  private int refusals;
  private State refusal = State.NONE;
  private boolean awaitsRoom;
  private boolean interrupted;

  MessageStream(Sender sender, Destination peer, long key, MessageBody first) {
    this.sender = sender;
    this.peer = peer;
    this.key = key;
    context = sender.context;
    router = sender.router;
    failures = new Failures(peer.id, first);
    ofReplies = first.isReply() && !first.isPing();
    pollTimer = new PollTimer(context, this::onPollDue);
    progressAt = peer.awakeNanos();
    window = new SendWindow(context);
  }

  /** Queues a message, and looks at its deadline after that time. */
  void add(Outgoing message, long nanos) {
    addedAt = context.nanos();
    waiting.put(message.number, message);
    message.timer = context.after(nanos, () -> onDeadline(message));
    if (!isOpen()) {
      sender.gated.increment();
    }
    sendWaiting();
  }

  void cancel(long number) {
    Outgoing message = inFlight.getOrDefault(number, waiting.get(number));
    if (message != null) {
      abandon(message);
    }
  }

  /** Goes on after a change of route, and asks what became of all that was sent. */
  void resume() {
    pollTimer.resetBackoff();
    if (!inFlight.isEmpty() && canSend()) {
      interrupted = false;
      inFlight.values().forEach(this::poll);
      pollLater();
    }
    if (inFlight.isEmpty()) {
      pollTimer.cancel();
    }
    sendWaiting();
  }

  void onReport(DeliveryReport report) {
    heard = true;
    heardAt = peer.awakeNanos();
    pollTimer.resetBackoff();
    while (!inFlight.isEmpty() && inFlight.firstKey() <= report.delivered()) {
      onReceipt(inFlight.firstEntry().getValue());
    }
    Outgoing message = inFlight.get(report.number());
    if (message != null) {
      onState(message, report);
    }
    if (inFlight.isEmpty()) {
      pollTimer.cancel();
    } else {
      pollLater();
    }
    sendWaiting();
  }

  private void onReceipt(Outgoing message) {
    window.onReceipt(message, context.nanos());
    progressAt = peer.awakeNanos();
    refusal = State.NONE;
    refusals = 0;
    remove(message);
    message.outcome.delivered();
  }

  private void onState(Outgoing message, DeliveryReport report) {
    boolean first = message.number == inFlight.firstKey();
    switch (report.state()) {
      case NONE -> {}
      case ARRIVING -> progressAt = refusal == State.NONE ? peer.awakeNanos() : progressAt;
      case MISSING -> {
        if (report.round() == (message.round & 0xff)) {
          repair(message, report, first);
        }
      }
      case NO_LISTENER, FULL -> {
        if (first) {
          refusal = report.state();
          refusals++;
        }
      }
      case TOO_OLD -> fail(message, failures.restarted());
    }
  }

  private void repair(Outgoing message, DeliveryReport report, boolean first) {
    message.round++;
    window.shrink(message, context.nanos());
    int count = message.fragments.size();
    report
        .missing()
        .forEach(
            (start, end) -> {
              List<Fragment> lost =
                  message.fragments.subList(
                      (int) Math.min(start, count), (int) Math.min(end, count));
              sender.repeats.add(lost.size());
              transmit(message, lost);
            });
    if (first) {
      refusal = State.NONE;
      if (interrupted) {
        interrupted = false;
        inFlight.tailMap(message.number, false).values().forEach(this::poll);
      }
    }
  }

  /** A requester has shown that it is there, perhaps before presence knows. */
  private boolean isOpen() {
    return peer.isPresent() || (ofReplies && context.nanos() - addedAt < sender.graceNanos);
  }

  private boolean canSend() {
    return isOpen() && !peer.isAsleep() && peer.findRoute();
  }

  private void sendWaiting() {
    while (!waiting.isEmpty()
        && !awaitsRoom
        && (refusal == State.NONE || inFlight.isEmpty())
        && window.hasRoom()
        && inFlight.size() < MAX_IN_FLIGHT) {
      if (!canSend()) {
        return;
      }
      Outgoing next = waiting.firstEntry().getValue();
      if (next.retryPolicy == RetryPolicy.HELD
          && !(heard
              && peer.awakeNanos() - heardAt
                  < context.stretched(SIGN_OF_LIFE_NANOS) + context.roundNanos())) {
        if (inFlight.isEmpty() && !pollTimer.isSet()) {
          poll(new MessageHeader(key, 0, 0, 0), 0, 0);
          pollLater();
        }
        return;
      }
      boolean mayPass =
          next.fragments.size() <= Packet.SHORT_FRAGMENTS && inFlight.size() < MAX_PASSING;
      awaitsRoom = !router.hasRoom(peer.address, mayPass, this::onRoom);
      if (!awaitsRoom) {
        sendFirstTime(next);
      }
    }
  }

  private void onRoom() {
    awaitsRoom = false;
    sendWaiting();
  }

  private void sendFirstTime(Outgoing message) {
    if (inFlight.isEmpty()) {
      pollLater();
    }
    waiting.remove(message.number);
    inFlight.put(message.number, message);
    window.add(message);
    message.firstSentAt = context.nanos();
    message.outcome.sent();
    transmit(message, message.fragments);
  }

  private void transmit(Outgoing message, List<Fragment> fragments) {
    MessageHeader header = header(message);
    for (Fragment fragment : fragments) {
      router.send(fragment.write(header.write(router.begin(Packet.FRAGMENT, peer.address))));
    }
  }

  private void poll(Outgoing message) {
    poll(header(message), message.fragments.size(), message.round);
  }

  private void poll(MessageHeader header, int count, int round) {
    router.send(header.write(router.begin(Packet.POLL, peer.address)).varint(count).int8(round));
  }

  private MessageHeader header(Outgoing message) {
    Long previous = inFlight.lowerKey(message.number);
    long age = context.nanos() - message.firstSentAt;
    return new MessageHeader(key, message.number, previous == null ? 0 : previous, age);
  }

  private void pollLater() {
    pollTimer.restart(refusal != State.NONE, refusals);
  }

  private void onPollDue(int unanswered) {
    if (!inFlight.isEmpty()
        && refusal == State.NONE
        && router.isBacklogged(peer.address)
        && unanswered < MAX_DEFERRED_POLLS) {
      pollLater(); // A poll would only wait behind the fragments that it asks about.
      sendWaiting();
      return;
    }
    if (unanswered > 0 && canSend()) {
      peer.onSilence();
    }
    if (!inFlight.isEmpty()) {
      interrupted = true;
      if (canSend()) {
        poll(inFlight.firstEntry().getValue());
      }
      pollLater();
    }
    sendWaiting();
  }

  private void onDeadline(Outgoing message) {
    boolean sent = inFlight.containsKey(message.number);
    boolean absent = !sent && !isOpen();
    long since = progressAt - message.queuedAt > 0 ? progressAt : message.queuedAt;
    long timeout = peer.isPresent() ? sender.stretchedTimeoutNanos() : sender.timeoutNanos;
    long left = since + timeout - peer.awakeNanos();
    if (message.retryPolicy == RetryPolicy.WHILE_MOVING && !absent && left > 0) {
      long next = peer.isAsleep() ? sender.timeoutNanos : Math.min(left, sender.timeoutNanos);
      message.timer = context.after(next, () -> onDeadline(message));
    } else if (absent) {
      fail(message, failures.absent());
    } else if (refusal == State.NONE && peer.isAsleep()) {
      fail(message, failures.asleep());
    } else if (refusal != State.NONE) {
      fail(message, refusal == State.FULL ? failures.full() : failures.noListener());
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
    boolean sent = inFlight.containsKey(message.number);
    remove(message);
    if (sent && router.hasRoute(peer.address)) {
      router.send(router.begin(Packet.CANCEL, peer.address).int64(key).varint(message.number));
    }
    if (!inFlight.isEmpty() || !waiting.isEmpty()) {
      // Not at once: those that were queued with it are about to end for the same cause.
      pollTimer.pollSoon();
    }
  }

  private void remove(Outgoing message) {
    if (message.timer != null) {
      message.timer.close();
    }
    sender.onEnded(message);
    waiting.remove(message.number);
    if (inFlight.remove(message.number) != null) {
      window.remove(message);
    }
    if (inFlight.isEmpty() && waiting.isEmpty()) {
      pollTimer.cancel();
      peer.remove(key, this);
    }
  }
}
