package dev.earshot.mail.exchange;

import dev.earshot.spi.Timers;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The one request that is open with a peer. It is repeated, with back-off, until the reply. */
final class Requests {
  /** After this many timeouts in a row, other ways than this peer's path are worth trying. */
  private static final int STALLED_TRIES = 2;

  private record Open(FrameWriter frame, int replyType, Consumer<ByteBuffer> onReply) {}

  private final Path path;
  private final Runnable onStalled;
  private final Alarm timeout;
  private final SendAlarm repeat;
  private @Nullable Open open;
  private int serial;
  private int tries;

  /** The first serial is random, so that a reply to an earlier run or link seldom fits. */
  Requests(Timers timers, Path path, int firstSerial, Runnable onStalled) {
    this.path = path;
    this.serial = firstSerial;
    this.onStalled = onStalled;
    timeout = new Alarm(timers, this::onTimeout);
    repeat = new SendAlarm(timers, path::whenSendable, this::transmit);
  }

  boolean isOpen() {
    return open != null;
  }

  boolean isStalled() {
    return tries >= STALLED_TRIES;
  }

  /** Returns the beginning of the next request. */
  FrameWriter begin(int type) {
    serial = (serial + 1) & 0xff;
    return new FrameWriter(type).int8(serial);
  }

  /** Sends the request that was last begun. The handler must read all before it acts. */
  void send(FrameWriter frame, int replyType, Consumer<ByteBuffer> onReply) {
    open = new Open(frame, replyType, onReply);
    transmit();
  }

  private void transmit() {
    Open sent = open;
    if (sent != null) {
      path.request(sent.frame(), () -> awaitReply(sent));
    }
  }

  private void awaitReply(Open sent) {
    if (sent.equals(open)) {
      timeout.within(path.timeoutNanos(tries));
    }
  }

  private void onTimeout() {
    repeat.within(0);
    if (++tries == STALLED_TRIES) {
      onStalled.run();
    }
  }

  /** Cuts a long wait short, since there is new reason to try. */
  void hurry() {
    if (timeout.isSet()) {
      timeout.within(path.timeoutNanos(Math.min(tries, STALLED_TRIES)));
    }
  }

  /** Takes a reply, and tells whether it ended the request. */
  boolean onReply(int type, ByteBuffer frame) {
    Open asked = open;
    if (Wire.getByte(frame) != serial || asked == null || type != asked.replyType()) {
      return false;
    }
    asked.onReply().accept(frame);
    cancel();
    return true;
  }

  void cancel() {
    open = null;
    tries = 0;
    timeout.cancel();
    repeat.cancel();
  }
}
