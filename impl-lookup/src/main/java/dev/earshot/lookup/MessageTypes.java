package dev.earshot.lookup;

import dev.earshot.lookupbase.AbstractLookup;

/** The first byte of this module's messages. Their senders describe what follows. */
final class MessageTypes {
  static final int STEP = AbstractLookup.FIRST_OWN_TYPE;
  static final int ANSWER = STEP + 1;

  static final int ADVERT = STEP + 2;
  static final int NUMBER = STEP + 3;
  static final int READY = STEP + 4;
  static final int OPEN = STEP + 5;

  static final int PUT = STEP + 6;
  static final int REMOVE = STEP + 7;
  static final int SKIP_KEY = STEP + 8;
  static final int SKIP_ALL = STEP + 9;

  // Revision 0 lacks these. Only nodes whose neighbours all know them send them.
  static final int MENDING_ADVERT = STEP + 10;
  static final int STAMPED = STEP + 11;
  static final int MEMBERS = STEP + 12;
  static final int DETACH = STEP + 13;
  static final int GOODBYE = STEP + 14;
  static final int DEPARTED = STEP + 15;

  private MessageTypes() {}
}
