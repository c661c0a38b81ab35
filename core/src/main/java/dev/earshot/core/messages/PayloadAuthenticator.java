package dev.earshot.core.messages;

import dev.earshot.EarshotException;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.metrics.Drops;
import dev.earshot.core.metrics.Drops.Reason;
import dev.earshot.core.security.MessageReplayFilter;
import dev.earshot.core.security.SignatureService;
import dev.earshot.core.security.SignedPayload;
import dev.earshot.core.security.SignedPayload.MessageId;
import dev.earshot.core.session.DirectCall;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Recipient.Verdict;
import dev.earshot.spi.Reply;
import dev.earshot.spi.Signatures.Purpose;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.wire.FrameWriter;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Puts the app's payloads into {@link SignedPayload}s, and passes on to the app those that arrive
 * and can be verified. An answer is signed over its request's message id, and so fits no other
 * request.
 *
 * <pre>
 * signed content = addressee text, empty in a broadcast | topic text | message id | payload
 * </pre>
 */
final class PayloadAuthenticator {
  private static final byte[] UNSIGNED = {};

  private final LocalRun self;
  private final SignatureService signatures;
  private final Drops drops;
  private final Recipient app;
  private final MessageReplayFilter delivered = new MessageReplayFilter();
  private final AtomicLongArray serials = new AtomicLongArray(Purpose.values().length);

  PayloadAuthenticator(LocalRun self, SignatureService signatures, Drops drops, Recipient app) {
    this.self = self;
    this.signatures = signatures;
    this.drops = drops;
    this.app = app;
  }

  /**
   * Signs a payload on the app's thread. The result holds the app's own array until it is encoded.
   */
  SignedPayload sign(Purpose purpose, @Nullable NodeId to, String topic, byte[] payload) {
    return sign(purpose, to, topic, payload, signatures::signOffThread);
  }

  /** Returns a direct call's unsealed form, signed now or else on the protocol thread if needed. */
  DirectCall.Unsealed unsealed(
      Purpose purpose, NodeId to, String topic, byte[] payload, boolean signsNow) {
    return new DirectCall.Unsealed() {
      private @Nullable SignedPayload signed = signsNow ? sign(purpose, to, topic, payload) : null;

      @Override
      public boolean isSigned() {
        return signed != null;
      }

      @Override
      public byte[] payload() {
        return signed().encode();
      }

      @Override
      public Reply<byte[]> awaitAnswer(Reply<byte[]> reply) {
        return PayloadAuthenticator.this.awaitAnswer(to, topic, signed().id(), reply);
      }

      private SignedPayload signed() {
        if (signed == null) {
          signed = sign(purpose, to, topic, payload, signatures::sign);
        }
        return signed;
      }
    };
  }

  @SuppressWarnings("EnumOrdinal")
  private SignedPayload sign(
      Purpose purpose,
      @Nullable NodeId to,
      String topic,
      byte[] payload,
      BiFunction<Purpose, ByteBuffer, byte[]> signer) {
    boolean wantsSignedAnswer = purpose == Purpose.REQUEST && to != null && signatures.verifies(to);
    if (!signatures.signs() && !wantsSignedAnswer) {
      return new SignedPayload(null, UNSIGNED, payload);
    }
    MessageId messageId = new MessageId(self.run(), serials.getAndIncrement(purpose.ordinal()));
    return new SignedPayload(
        messageId, signer.apply(purpose, content(to, topic, messageId, payload)), payload);
  }

  /**
   * Returns a reply that takes the signed answer, and passes on its payload if that can be
   * verified.
   */
  private Reply<byte[]> awaitAnswer(
      NodeId from, String topic, @Nullable MessageId asked, Reply<byte[]> reply) {
    return new ForwardingReply<>(reply) {
      @Override
      public void complete(byte @Nullable [] bytes) {
        SignedPayload answer = bytes == null ? null : SignedPayload.decode(bytes);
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
        return verifyAndDeliver(
            purpose, topic, carried, (signed, message) -> app.offer(topic, message));
      }

      @Override
      public Verdict ask(String topic, Message carried, Reply<byte[]> answer) {
        return verifyAndDeliver(
            Purpose.REQUEST,
            topic,
            carried,
            (signed, request) ->
                app.ask(topic, request, answering(request.sender(), topic, signed, answer)));
      }
    };
  }

  /** To its sender, a refusal looks as if nobody listened. */
  private Recipient.Verdict verifyAndDeliver(
      Purpose purpose,
      String topic,
      Message carried,
      BiFunction<SignedPayload, Message, Recipient.Verdict> deliver) {
    NodeId sender = carried.sender();
    SignedPayload signed = SignedPayload.decode(carried.payload());
    if (signed == null || !signatures.shows(sender)) {
      drops.count(signed == null ? Reason.MALFORMED : Reason.UNVERIFIED);
      return Recipient.Verdict.NO_LISTENER;
    }
    NodeId to = purpose == Purpose.BROADCAST ? null : id();
    if (!isSigned(sender, purpose, to, topic, signed.id(), signed)) {
      return Recipient.Verdict.NO_LISTENER;
    }
    MessageId messageId = signatures.verifies(sender) ? signed.id() : null;
    if (messageId != null && !delivered.isNew(sender, purpose, topic, messageId)) {
      drops.count(Reason.DUPLICATE);
      return Recipient.Verdict.NO_LISTENER;
    }
    Recipient.Verdict verdict =
        deliver.apply(signed, Message.of(sender, signed.payload(), carried.hops()));
    if (messageId != null && verdict == Recipient.Verdict.TAKEN) {
      delivered.add(sender, purpose, topic, messageId);
    }
    return verdict;
  }

  private Reply<byte[]> answering(
      NodeId to, String topic, SignedPayload request, Reply<byte[]> answer) {
    MessageId asked = request.id();
    return new ForwardingReply<>(answer) {
      @Override
      public void complete(byte @Nullable [] bytes) {
        byte[] payload = bytes == null ? new byte[0] : bytes;
        byte[] signature =
            asked == null || !signatures.signs()
                ? UNSIGNED
                : signatures.sign(Purpose.ANSWER, content(to, topic, asked, payload));
        answer.complete(new SignedPayload(null, signature, payload).encode());
      }
    };
  }

  private boolean isSigned(
      NodeId sender,
      Purpose purpose,
      @Nullable NodeId to,
      String topic,
      @Nullable MessageId messageId,
      SignedPayload signed) {
    if (!signatures.verifies(sender)) {
      return true;
    }
    return messageId == null
        ? signatures.admits(sender, purpose, ByteBuffer.allocate(0), UNSIGNED)
        : signatures.admits(
            sender, purpose, content(to, topic, messageId, signed.payload()), signed.signature());
  }

  private NodeId id() {
    return self.origin().id();
  }

  private static ByteBuffer content(
      @Nullable NodeId to, String topic, MessageId messageId, byte[] payload) {
    FrameWriter out = new FrameWriter().text(to == null ? "" : to.value()).text(topic);
    return messageId.write(out).bytes(payload).toBuffer();
  }
}
