package dev.earshot.core.role;

import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.LinkTiming;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.link.Neighbor;
import dev.earshot.core.link.PeerLink;
import dev.earshot.core.schedule.Lane;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.thread.ProtocolThread;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Hands the frames and events of leaves and sleepers to the part that they concern. */
public final class Roles {
  public final Leaves leaves;
  public final Sleepers sleepers;
  public final OwnSleep ownSleep;
  private final ProtocolThread loop;
  private final LocalRun self;
  private final LinkSensor links;
  private final RoleListener listener;

  public Roles(
      ProtocolThread loop,
      LocalRun self,
      Scheduler scheduler,
      LinkTiming timing,
      LinkSensor links,
      RoleListener listener,
      boolean isLeaf) {
    this.loop = loop;
    this.self = self;
    this.links = links;
    this.listener = listener;
    leaves = new Leaves(self, scheduler, links, listener, isLeaf);
    sleepers = new Sleepers(loop, scheduler, timing, leaves::isLeaf, this::onSleeperChanged);
    ownSleep = new OwnSleep(loop, self, scheduler, timing, links, listener);
  }

  public void onBeaconInterval() {
    leaves.review();
  }

  public void writeBeacon() {
    leaves.write(Lane.BEACON);
    sleepers.writeBeacon();
  }

  public void onIntroduction() {
    leaves.write(Lane.LINK);
  }

  /** Takes the frame of a leaf, or null for a beacon that came without one. */
  public void onLeafClaim(Neighbor from, @Nullable ByteBuffer frame) {
    if (!links.isLate()) {
      leaves.onClaim(from, frame);
    }
  }

  /** A sleeper sends no beacons, so one that is not late shows that it is awake. */
  public void onBeacon(Neighbor from) {
    if (from.isAsleep() && !links.isLate()) {
      sleepers.onAwake(from.run());
    }
  }

  public void onSleepFrame(Neighbor from, ByteBuffer frame) {
    while (frame.hasRemaining()) {
      SleepNotice notice = SleepNotice.read(frame, loop.nanos());
      if (notice.run() == self.run()) {
        ownSleep.onCopy(from, notice);
      } else if (notice.token() == self.nameToken()) {
        ownSleep.onSleepOfOtherRun(notice);
      } else {
        sleepers.onNotice(notice, notice.run() == from.run() && !links.isLate());
      }
    }
  }

  public void onLinkUp(PeerLink link) {
    sleepers.onAwake(link.run());
    sleepers.onRun(link.nameTokens()[0], link.run());
    leaves.review();
  }

  public void onLinkDown() {
    leaves.review();
  }

  private void onSleeperChanged(long run) {
    for (Neighbor neighbor : links.neighbors()) {
      PeerLink link = neighbor.link();
      if (neighbor.run() == run && neighbor.isAsleep() != sleepers.isAsleep(run)) {
        links.setAsleep(neighbor, sleepers.isAsleep(run));
        if (link != null) {
          listener.onLinkChanged(link);
          leaves.review();
        }
      }
    }
    listener.onSleepersChanged();
  }
}
