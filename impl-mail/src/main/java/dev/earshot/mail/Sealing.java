package dev.earshot.mail;

import dev.earshot.NodeId;
import dev.earshot.mail.format.Bits128;
import dev.earshot.mail.format.Content;
import dev.earshot.mail.format.Envelope;
import dev.earshot.spi.Context;
import dev.earshot.spi.MailProtocol.Outgoing;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Sealer;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.Signatures.Purpose;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Puts content into envelopes and takes it out, at the pace that the node allows for signatures.
 */
final class Sealing {
  private static final byte[] UNSIGNED = {};

  private final NodeId self;
  private final Sealer sealer;
  private final Signatures signatures;
  private final Queue<Runnable> waiting = new ArrayDeque<>();
  private final Alarm turn;

  Sealing(Context context) {
    self = context.self().id();
    sealer = context.sealer();
    signatures = context.signatures();
    turn = new Alarm(context, this::onTurn);
  }

  /** Runs work that seals or opens, in order, when there is time for it. */
  void schedule(Runnable work) {
    waiting.add(work);
    turn.within(signatures.delayNanos());
  }

  private void onTurn() {
    try {
      if (signatures.delayNanos() <= 0) {
        waiting.remove().run();
      }
    } finally {
      if (!waiting.isEmpty()) {
        turn.within(signatures.delayNanos());
      }
    }
  }

  Envelope wrap(Outgoing posting, String topic, byte[] payload, long lifetimeMillis) {
    Bits128 secret = Bits128.read(ByteBuffer.wrap(sealer.secret(Bits128.BYTES)));
    byte[] content = new Content(secret, posting.id(), topic, payload).toBytes();
    int unsealed = signatures.signs() ? Envelope.SIGNED : Envelope.PLAIN;
    int form = posting.isSealed() ? Envelope.SEALED : unsealed;
    byte[] header = Envelope.header(form, self, posting.reader(), lifetimeMillis, secret);
    FrameWriter out = new FrameWriter().bytes(header);
    if (form == Envelope.SEALED) {
      out.bytes(
          posting
              .readerKey()
              .map(key -> sealer.seal(posting.reader(), key, header, content))
              .orElseGet(() -> sealer.seal(posting.reader(), header, content)));
    } else {
      out.bytes(signatures.sign(Purpose.MESSAGE, signed(header, content))).bytes(content);
    }
    return new Envelope(out.toArray());
  }

  /** Returns the content, or null if it is damaged, forged, or not for this node's app to see. */
  @Nullable Content open(Envelope envelope) {
    try {
      byte[] bytes = signatures.shows(envelope.author) ? checkedBody(envelope) : null;
      Content content = bytes == null ? null : Content.read(ByteBuffer.wrap(bytes));
      return content != null && envelope.isLockedWith(content.secret()) ? content : null;
    } catch (MalformedFrameException | BufferUnderflowException e) {
      return null;
    }
  }

  /** Returns the public key that sealed an envelope which has opened, or null if none did. */
  @Nullable String authorKey(Envelope envelope) {
    return envelope.form == Envelope.SEALED ? sealer.authorKey(envelope.body()) : null;
  }

  private byte @Nullable [] checkedBody(Envelope envelope) {
    byte[] header = envelope.header();
    if (envelope.form == Envelope.SEALED) {
      return sealer.open(envelope.author, header, envelope.body());
    }
    if (sealer.isRequired() || envelope.form > Envelope.SEALED) {
      return null;
    }
    ByteBuffer body = ByteBuffer.wrap(envelope.body());
    byte[] signature =
        envelope.form == Envelope.SIGNED ? Wire.getBytes(body, Signatures.BYTES) : UNSIGNED;
    byte[] content = Wire.getRest(body);
    return signatures.admits(envelope.author, Purpose.MESSAGE, signed(header, content), signature)
        ? content
        : null;
  }

  /** It begins with an empty addressee, so that it cannot pass for a direct message. */
  private static ByteBuffer signed(byte[] header, byte[] content) {
    return new FrameWriter().text("").bytes(header).bytes(content).toBuffer();
  }
}
