package dev.earshot.lookup.rigs;

import dev.earshot.lookup.Placement;
import dev.earshot.lookup.TreeLookup;
import dev.earshot.spi.Context;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import java.util.List;

/** Provides {@code lookup=rigs}. */
public final class RigsProvider implements Provider<LookupProtocol> {
  private static final Setting<Integer> COPIES = Setting.integer("rigs.copies", 5, 1, 100);
  private static final Setting<Integer> CACHE_SIZE =
      Setting.integer("rigs.cache-size", 8_192, 0, 1_000_000);

  /** For the service loader. */
  public RigsProvider() {}

  @Override
  public Class<LookupProtocol> kind() {
    return LookupProtocol.class;
  }

  @Override
  public String name() {
    return "rigs";
  }

  @Override
  public int wireId() {
    return 0x22;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(COPIES, CACHE_SIZE);
  }

  @Override
  public LookupProtocol create(Context context) {
    int copies = context.get(COPIES);
    Placement placement = new RingIntervals(context, copies);
    return new TreeLookup(context, "copies=" + copies, placement, context.get(CACHE_SIZE));
  }
}
