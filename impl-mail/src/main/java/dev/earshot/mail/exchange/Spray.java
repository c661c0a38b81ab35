package dev.earshot.mail.exchange;

import dev.earshot.mail.store.Copy;
import dev.earshot.mail.store.MailClock;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.mesh.Crowd;

/**
 * Decides who gets a copy. It is binary spray and wait (Spyropoulos, Psounis and Raghavendra,
 * 2005): a holder gives half of its share away, so the shares bound the copies. Beyond that,
 * carriers prefer those who meet many or have met the reader, and spread young mail slowly, since
 * most mail arrives before it needs many copies.
 */
final class Spray {
  static final int NO_COPY = -1;

  /** The copies that carriers spread mail to at first. They double with each period of its age. */
  private static final int FIRST_COPIES = 4;

  private static final int PERIODS = 24;
  private static final int LONGEST_PERIOD_BEACONS = 1_800;

  /** A node that has met no more than this has few chances, and takes each. */
  private static final int FEW_MET = 8;

  /** The author of mail for a sleeper gives copies until it has this share left: two of them. */
  private static final int SHARE_KEPT_FOR_SLEEPER = Copy.FULL_SHARE / 4;

  private static final int CARRIER_EXTRAS = 2;
  private static final int AUTHOR_EXTRAS = 32;

  /** The author's extras for any newcomer: this many at first, and one more in each period. */
  private static final int FIRST_AUTHOR_EXTRAS = 2;

  /**
   * A node that would take a copy.
   *
   * @param met how many nodes it has met
   * @param isNewcomer whether it came after the mail did
   */
  record Candidate(int met, boolean hasMetReader, boolean isNewcomer) {}

  private final Context context;
  private final MailClock clock;
  private final Meetings meetings;

  Spray(Context context, MailClock clock, Meetings meetings) {
    this.context = context;
    this.clock = clock;
    this.meetings = meetings;
  }

  /**
   * Tells whether new mail is offered to the neighbours that are here already. In a crowd they have
   * mostly had the offer from its giver.
   */
  boolean isForPresentNeighbors(Copy copy) {
    return copy.isOwn() || (copy.share > 1 && !Crowd.isCrowded(context) && !isHeldBack(copy));
  }

  /** A leaf passes nothing on, and mail for a sleeper has only to wait where it is. */
  private boolean isHeldBack(Copy copy) {
    return context.isLeaf() || context.isAsleep(copy.envelope.reader);
  }

  /** Returns the share that the candidate should get, which is 0 for an extra, or none. */
  int shareFor(Copy copy, Candidate candidate) {
    if (!copy.isOwn() && isHeldBack(copy)) {
      return NO_COPY;
    }
    if (context.isAsleep(copy.envelope.reader)) {
      // The author may be gone, or asleep itself, when the reader wakes.
      return copy.share > SHARE_KEPT_FOR_SLEEPER ? copy.share / 2 : NO_COPY;
    }
    boolean isCloser =
        candidate.hasMetReader() && !meetings.hasMet(Meetings.addressOf(copy.envelope.reader));
    if (copy.share > 1) {
      boolean isBusy = candidate.hasMetReader() || 2 * candidate.met() >= meetings.count();
      boolean gives =
          copy.isOwn() || isCloser || meetings.count() <= FEW_MET || (isBusy && mayDouble(copy));
      return gives ? copy.share / 2 : NO_COPY;
    }
    return copy.extras < extrasFor(copy, isCloser, candidate.isNewcomer()) ? 0 : NO_COPY;
  }

  private int extrasFor(Copy copy, boolean isCloser, boolean isNewcomer) {
    if (!copy.isOwn()) {
      return isCloser && copy.share == 1 ? CARRIER_EXTRAS : 0;
    }
    if (isCloser) {
      return AUTHOR_EXTRAS;
    }
    return isNewcomer ? (int) Math.min(AUTHOR_EXTRAS, FIRST_AUTHOR_EXTRAS + periods(copy)) : 0;
  }

  private boolean mayDouble(Copy copy) {
    return 2.0 * Copy.FULL_SHARE / copy.share <= FIRST_COPIES * StrictMath.pow(2, periods(copy));
  }

  private double periods(Copy copy) {
    double longest = (double) LONGEST_PERIOD_BEACONS * context.beaconInterval().toMillis();
    return copy.ageAt(clock.millis())
        / Math.min(longest, (double) copy.envelope.lifetimeMillis / PERIODS);
  }

  /** Books a share as given, or with a sign of -1, as given back. */
  static void book(Copy copy, int share, int sign) {
    copy.share -= sign * share;
    copy.extras += share == 0 ? sign : 0;
  }
}
