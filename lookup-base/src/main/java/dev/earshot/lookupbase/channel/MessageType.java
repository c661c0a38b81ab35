package dev.earshot.lookupbase.channel;

/**
 * The first byte of the frames and messages that all lookup providers share. Their senders describe
 * what follows.
 */
public final class MessageType {
  static final int FIRST_SEGMENT = 0;
  static final int SEGMENT = 1;
  static final int ACK = 2;
  static final int RESET = 3;

  public static final int SEARCH = 4;
  public static final int SEARCH_AGAIN = 5;
  public static final int PAGE = 6;
  public static final int END = 7;
  public static final int MORE = 8;
  public static final int STOP = 9;

  public static final int HAVE = 10;
  public static final int WANT = 11;
  public static final int ADVERT = 12;
  public static final int DIGEST = 13;
  public static final int GONE = 14;
  public static final int ANSWER = 15;
  public static final int REPEAT = 16;
  public static final int CONFIRM = 17;
  public static final int ROLL = 18;
  public static final int FETCH = 19;
  public static final int FETCHED = 20;
  public static final int NEARER = 21;
  public static final int DISTANCES = 22;
  public static final int ORIGIN = 23;

  private MessageType() {}
}
