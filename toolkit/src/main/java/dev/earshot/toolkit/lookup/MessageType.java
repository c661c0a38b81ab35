package dev.earshot.toolkit.lookup;

/** The first byte of the toolkit's frames and messages. Their senders describe what follows. */
final class MessageType {
  static final int FIRST_SEGMENT = 0;
  static final int SEGMENT = 1;
  static final int ACK = 2;
  static final int RESET = 3;

  static final int SEARCH = 4;
  static final int SEARCH_AGAIN = 5;
  static final int PAGE = 6;
  static final int END = 7;
  static final int MORE = 8;
  static final int STOP = 9;

  static final int HAVE = 10;
  static final int WANT = 11;
  static final int BULLETIN = 12;
  static final int DIGEST = 13;
  static final int GONE = 14;

  private MessageType() {}
}
