package dev.earshot.spi;

import dev.earshot.NodeId;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Spreads names and their status. */
@Experimental
public interface StatusProtocol extends Protocol {
  /** What is known under one name. */
  record Entry(long run, @Nullable String status) {}

  void setStatus(String status);

  /** Returns what is known of other nodes. Any thread may read it. */
  Map<NodeId, Entry> entries();
}
