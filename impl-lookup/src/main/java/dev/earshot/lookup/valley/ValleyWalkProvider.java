package dev.earshot.lookup.valley;

import dev.earshot.lookup.Placement;
import dev.earshot.lookup.TreeLookup;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import java.util.List;

/** Provides {@code lookup=valley-walk}. */
public final class ValleyWalkProvider implements Provider<LookupProtocol> {
  private static final Setting<String> MODE = Setting.choice("valley-walk.mode", "lm", "kd");
  private static final Setting<Integer> COPIES =
      Setting.integer("valley-walk.copies", 0, 0, Limits.NODES);
  private static final Setting<Integer> CACHE_SIZE =
      Setting.integer("valley-walk.cache-size", 8_192, 0, 1_000_000);

  /** For the service loader. */
  public ValleyWalkProvider() {}

  @Override
  public Class<LookupProtocol> kind() {
    return LookupProtocol.class;
  }

  @Override
  public String name() {
    return "valley-walk";
  }

  @Override
  public int wireId() {
    return 0x21;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(MODE, COPIES, CACHE_SIZE);
  }

  @Override
  public LookupProtocol create(Context context) {
    int copies = context.get(COPIES);
    if (context.get(MODE).equals("lm")) {
      Placement placement = new LocalMinima(context, copies);
      return new TreeLookup(context, "mode=lm", placement, context.get(CACHE_SIZE));
    }
    if (copies != 0) {
      throw new IllegalArgumentException(
          "valley-walk.copies is "
              + copies
              + ", but valley-walk.mode=kd makes no copies;"
              + " the nodes that were handed an offer publish it.");
    }
    return new KeyDiscoveryLookup(context);
  }
}
