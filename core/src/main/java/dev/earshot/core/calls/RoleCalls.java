package dev.earshot.core.calls;

import dev.earshot.core.role.OwnSleep;
import dev.earshot.core.role.Roles;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** The app's calls that make its node a leaf or a sleeper. */
public final class RoleCalls {
  private final Calls calls;
  private final Roles roles;

  public RoleCalls(Calls calls, Roles roles) {
    this.calls = calls;
    this.roles = roles;
  }

  public void setLeaf(boolean isLeaf) {
    calls.set(Calls.Value.LEAF, () -> roles.leaves.setLeaf(isLeaf));
  }

  /** A node that is not ready has not met those whom it must tell. */
  public CompletableFuture<Void> sleep(Duration time) {
    if (time.isNegative() || time.isZero() || time.compareTo(OwnSleep.LONGEST) > 0) {
      throw new IllegalArgumentException("A sleep lasts above 0 and up to 24 hours, not " + time);
    }
    return calls.call(
        reply -> reply.onCancel(calls.whenReady(() -> roles.ownSleep.sleep(time, reply))::close));
  }

  public void wake() {
    calls.set(Calls.Value.WAKE, () -> calls.whenReady(roles.ownSleep::wake));
  }
}
