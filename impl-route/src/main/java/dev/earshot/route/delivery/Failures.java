package dev.earshot.route.delivery;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.EarshotException.Reason;
import dev.earshot.NodeId;
import dev.earshot.route.wire.MessageBody;
import dev.earshot.spi.Text;

/** The ways in which a message on one stream can fail, in words for the app. */
record Failures(NodeId peer, String topic, boolean ofRequests, boolean ofPings) {
  /** What the app's future fails with. */
  record Failure(Reason reason, String text) {}

  Failures(NodeId peer, MessageBody body) {
    this(peer, body.topic(), body.kind() == MessageBody.REQUEST, body.isPing());
  }

  Failure asleep() {
    return of(Reason.NO_RECEIPT, "%s or this node is asleep");
  }

  Failure pastDuty(long waitNanos) {
    long seconds = NANOSECONDS.toSeconds(waitNanos) + 1;
    return of(
        Reason.OVERLOADED,
        "the link's duty has no airtime for it within " + seconds + " s, which is too late for %s");
  }

  Failure absent() {
    return of(Reason.ABSENT, "%s is not present");
  }

  Failure noRoute() {
    return of(Reason.ABSENT, "no route to %s was found");
  }

  Failure noReceipt() {
    return of(Reason.NO_RECEIPT, "no receipt came from %s");
  }

  Failure restarted() {
    return of(Reason.NO_RECEIPT, "%s has restarted since it was sent");
  }

  Failure full() {
    return of(Reason.NO_RECEIPT, "%s has too much queued for that topic");
  }

  Failure noListener() {
    String taker = ofRequests ? "handler" : "listener";
    return of(
        Reason.NO_RECEIPT, "%s has no " + taker + " for that topic, or does not trust this node");
  }

  Failure overloaded() {
    return of(Reason.OVERLOADED, "earlier messages kept it from leaving for %s");
  }

  private Failure of(Reason reason, String cause) {
    String what =
        ofPings
            ? "The ping"
            : (ofRequests ? "The request on " : "The message on ") + Text.quote(topic);
    return new Failure(
        reason, what + " failed: " + cause.formatted(Text.quote(peer.value())) + ".");
  }
}
