package dev.earshot.core;

import dev.earshot.toolkit.wire.FrameWriter;

import dev.earshot.spi.Recipient.Verdict;

import dev.earshot.EarshotException;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.core.Drops.Reason;
import dev.earshot.core.Letter.Stamp;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Reply;
import dev.earshot.spi.Signatures.Purpose;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Puts the app's payloads into {@link Letter}s, and passes on to the app those that arrive and hold
 * up. An answer is signed over its request's stamp, and so fits no other request.
 *
 * <pre>
 * signed content = addressee text, empty in a broadcast | topic text | stamp | payload
 * </pre>
 */
final class Letters {
  private static final byte[] UNSIGNED = {};

  private final Self self;
  private final Notary notary;
  private final Drops drops;
  private final Recipient app;
  private final Stamps delivered = new Stamps();
  private final AtomicLongArray serials = new AtomicLongArray(Purpose.values().length);

  Letters(Self self, Notary notary, Drops drops, Recipient app) {
this.self = self;
this.notary = notary;
this.drops = drops;
this.app = app;
  }

  /** Writes a letter on the app's thread. Its payload is the app's own array, until encoded. */
  @SuppressWarnings("EnumOrdinal")
  Letter write(Purpose purpose, @Nullable NodeId to, String topic, byte[] payload) {
    boolean wantsSignedAnswer = purpose == Purpose.REQUEST && to != null && notary.verifies(to);
    if (!notary.signs() && !wantsSignedAnswer) {
      return new Letter(null, UNSIGNED, payload);
    }
    Stamp stamp = new Stamp(self.run(), serials.getAndIncrement(purpose.ordinal()));
    return new Letter(
        stamp, notary.signOffThread(purpose, content(to, topic, stamp, payload)), payload);
  }

  /** Returns a reply that takes the answer's letter, and passes on its payload if it holds up. */
  Reply<byte[]> awaitAnswer(NodeId from, String topic, @Nullable Stamp asked, Reply<byte[]> reply) {
    return new ForwardingReply<>(reply) {
      @Override
      public void complete(byte @Nullable [] bytes) {
        Letter answer = bytes == null ? null : Letter.decode(bytes);
        if (answer != null && isSigned(from, Purpose.ANSWER, id(), topic, asked, answer)) {
          reply.complete(answer.payload());
        } else {
          String name = Text.quote(from.value());
          reply.fail(EarshotException.Reason.OTHER, "The answer from " + name + " is not its own.");
        }
      }
    };
  }

  /** Returns the recipient of a provider whose messages are broadcasts, or are for this node. */
  Recipient recipient(Purpose purpose) {
    return new Recipient() {
      @Override
      public Verdict offer(String topic, Message carried) {
        return open(purpose, topic, carried, (letter, message) -> app.offer(topic, message));
      }

      @Override
      public Verdict ask(String topic, Message carried, Reply<byte[]> answer) {
        return open(
            Purpose.REQUEST,
            topic,
            carried,
            (letter, request) ->
                app.ask(topic, request, answering(request.sender(), topic, letter, answer)));
      }
    };
  }

  /** To its sender, a refusal looks as if nobody listened. */
  private Recipient.Verdict open(
      Purpose purpose,
      String topic,
      Message carried,
      BiFunction<Letter, Message, Recipient.Verdict> deliver) {
    NodeId sender = carried.sender();
    Letter letter = Letter.decode(carried.payload());
    if (letter == null || !notary.shows(sender)) {
      drops.count(letter == null ? Reason.MALFORMED : Reason.UNVERIFIED);
      return Recipient.Verdict.NO_LISTENER;
    }
    NodeId to = purpose == Purpose.BROADCAST ? null : id();
    if (!isSigned(sender, purpose, to, topic, letter.stamp(), letter)) {
      return Recipient.Verdict.NO_LISTENER;
    }
    Stamp stamp = notary.verifies(sender) ? letter.stamp() : null;
    if (stamp != null && !delivered.isNew(sender, purpose, topic, stamp)) {
      drops.count(Reason.DUPLICATE);
      return Recipient.Verdict.NO_LISTENER;
    }
    Recipient.Verdict verdict =
        deliver.apply(letter, Message.of(sender, letter.payload(), carried.hops()));
    if (stamp != null && verdict == Recipient.Verdict.TAKEN) {
      delivered.add(sender, purpose, topic, stamp);
    }
    return verdict;
  }

  private Reply<byte[]> answering(NodeId to, String topic, Letter request, Reply<byte[]> answer) {
    Stamp asked = request.stamp();
    return new ForwardingReply<>(answer) {
      @Override
      public void complete(byte @Nullable [] bytes) {
        byte[] payload = bytes == null ? new byte[0] : bytes;
        byte[] signature =
            asked == null || !notary.signs()
                ? UNSIGNED
                : notary.sign(Purpose.ANSWER, content(to, topic, asked, payload));
        answer.complete(new Letter(null, signature, payload).encode());
      }
    };
  }

  private boolean isSigned(
      NodeId sender,
      Purpose purpose,
      @Nullable NodeId to,
      String topic,
      @Nullable Stamp stamp,
      Letter letter) {
    if (!notary.verifies(sender)) {
      return true;
    }
    return stamp == null
        ? notary.admits(sender, purpose, ByteBuffer.allocate(0), UNSIGNED)
        : notary.admits(
            sender, purpose, content(to, topic, stamp, letter.payload()), letter.signature());
  }

  private NodeId id() {
    return self.origin().id();
  }

  private static ByteBuffer content(
      @Nullable NodeId to, String topic, Stamp stamp, byte[] payload) {
    FrameWriter out = new FrameWriter().text(to == null ? "" : to.value()).text(topic);
return stamp.write(out).bytes(payload).toBuffer();
  }
}
