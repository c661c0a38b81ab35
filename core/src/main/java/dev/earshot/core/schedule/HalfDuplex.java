package dev.earshot.core.schedule;

import dev.earshot.core.thread.ProtocolThread;

/**
 * Keeps a slow radio from talking over an answer. It hears nothing while it sends, and may sense no
 * carrier. So data gives its addressee the right to send next, and all others who know of it keep
 * quiet for the time of a datagram, as with 802.11's NAV.
 */
final class HalfDuplex {
  /** Others' exchanges keep the node quiet for this many datagrams in a row at most. */
  private static final int MAX_DEFERRALS = 8;

  /** The part of a small datagram's time in which the answers to a datagram are gathered. */
  private static final int TURNAROUNDS_PER_SLOT = 8;

  private final ProtocolThread loop;
  private final Channel channel;
  private long sendingUntil;
  private long quietUntil;
  private long mayAnswerUntil;
  private int deferrals;
  private boolean isUnanswered;

  HalfDuplex(ProtocolThread loop, Channel channel) {
    this.loop = loop;
    this.channel = channel;
    sendingUntil = quietUntil = mayAnswerUntil = loop.nanos();
  }

  /** Returns how long the node must keep quiet; 0 or less if it may send. */
  long waitNanos() {
    return Math.max(sendingUntil - loop.nanos(), quietUntil - loop.nanos());
  }

  /** Tells whether the neighbours are keeping quiet for this node. */
  boolean mayAnswer() {
    return mayAnswerUntil - loop.nanos() > 0;
  }

  void onSent(long airtimeNanos, boolean awaitsAnswer) {
    long now = loop.nanos();
    sendingUntil = now + Math.max(0, sendingUntil - now) + airtimeNanos;
    quietUntil = sendingUntil + (awaitsAnswer ? answerNanos() : turnaroundNanos());
    mayAnswerUntil = now;
    deferrals = 0;
    isUnanswered |= awaitsAnswer;
  }

  /**
   * Tells whether the last data may have collided. Its retry must then not keep the same rhythm.
   */
  boolean isUnanswered() {
    return isUnanswered;
  }

  void onAddressed(boolean isForThisNode, boolean hasData) {
    isUnanswered &= !isForThisNode;
    if (hasData && isForThisNode) {
      onDataForThisNode();
    } else if (hasData) {
      onDataForAnother();
    }
  }

  private void onDataForThisNode() {
    quietUntil = loop.nanos() + turnaroundNanos();
    mayAnswerUntil = quietUntil + turnaroundNanos();
  }

  private void onDataForAnother() {
    deferrals = waitNanos() > 0 ? deferrals + 1 : 0;
    if (deferrals < MAX_DEFERRALS) {
      quietUntil = loop.nanos() + answerNanos();
    }
  }

  /** The random part keeps those who have waited for the same answer from all starting at once. */
  private long answerNanos() {
    long answer = 2 * turnaroundNanos() + channel.fullAirtimeNanos();
    return answer + loop.random().nextLong(answer);
  }

  private long turnaroundNanos() {
    return channel.slotNanos() / TURNAROUNDS_PER_SLOT;
  }
}
