package dev.earshot.spring;

import dev.earshot.Earshot;

/** A bean of this type has the last word on the node's builder, as for a transport of the app's. */
@FunctionalInterface
public interface EarshotCustomizer {
  /** Changes the builder, which has the properties {@code earshot.*} already. */
  void customize(Earshot.Builder builder);
}
