package dev.earshot.core.role;

import dev.earshot.core.link.PeerLink;

/** What the rest of the node does when a role changes. */
public interface RoleListener {
  /** Tells that other protocols than before may use the link. */
  void onLinkChanged(PeerLink link);

  /** Tells that some node has fallen asleep, has woken, or has overstayed. */
  void onSleepersChanged();

  /** Tells that this node's next beacon has news that should not wait. */
  void onBeaconChanged();

  void onOwnSleep(boolean isAsleep);
}
