package dev.earshot.mail.exchange;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.toolkit.wire.FrameWriter;

/** The way to one peer: a link, or a route. */
interface Path {
  NodeId peer();

  /** Returns the links that mail crosses on it. */
  int hops();

  int frameBytes();

  /** Runs the task when a request may be sent, never within this call. */
  Subscription whenSendable(Runnable task);

  /** Tells whether one more part would leave without waiting. */
  boolean isSendable();

  /** Returns how many parts may go before the next poll. */
  int window();

  /** Returns how long to keep still after a window of parts, for the sake of other traffic. */
  long pauseNanos();

  void sendPart(FrameWriter part);

  /** Sends a request, and runs the task once the wait for the reply should begin. */
  void request(FrameWriter request, Runnable onSent);

  void reply(FrameWriter reply);

  /** Returns how long to wait after a request that has been tried so often before. */
  long timeoutNanos(int earlier);

  /** Takes back what has not left yet. */
  void close();
}
