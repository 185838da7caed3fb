package io.github.isam4j.crash;

import io.github.isam4j.Durability;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.SmallSegments;
import io.github.isam4j.simulation.SimulatedFileSystem;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/** What a client does, from the creation of an index to its last close. */
record Workload(String name, IsamOptions options, List<Consumer<Client>> actions) {
  /** Small pages, so that commits often end in, at and across the end of one. */
  static final IsamOptions OPTIONS =
      IsamOptions.defaults().withPageSize(512).withAutoReorganize(false);

  /** A close writes a checkpoint once the overflow has grown by more than this. */
  private static final int CLOSING_TAIL_BYTES = 256 << 10;

  static Workload everyday() {
    return new Workload(
        "everyday",
        OPTIONS,
        List.of(
            Client::open,
            Client::put,
            Client::transaction,
            Client::sync,
            Client::put,
            Client::load,
            Client::deleteSome,
            Client::deleteRange,
            Client::transaction,
            client -> client.reorganizeUnder(client::transaction),
            Client::put,
            Client::sync,
            Client::transaction,
            Client::put,
            Client::close,
            Client::openWithOtherShape,
            Client::put,
            Client::reorganize,
            Client::put,
            Client::close));
  }

  static Workload checkpoints() {
    Consumer<Client> largePut = client -> client.put(CLOSING_TAIL_BYTES);
    return new Workload(
        "checkpoints",
        OPTIONS.withPageSize(4096),
        List.of(
            Client::open,
            largePut,
            Client::close,
            Client::open,
            Client::largeTransaction,
            Client::close,
            Client::open,
            client -> client.reorganizeUnder(() -> largePut.accept(client)),
            Client::put,
            Client::close));
  }

  /** Between them, these meet each {@link Census.Event}. */
  static List<Workload> ofSegments() {
    return List.of(steps(), sortedLoads(), compressed());
  }

  /** Each kind of step, on an index of a few small segments. */
  static Workload steps() {
    return new Workload(
        "steps",
        inSmallSteps(OPTIONS),
        List.of(
            Client::holdBackgroundBack,
            Client::open,
            client -> client.append(60),
            Client::runBackground,
            client -> client.append(20),
            Client::runBackground,
            Client::overwriteOneKey,
            Client::runBackgroundBesideWrites,
            Client::deleteSome,
            Client::close,
            Client::open,
            client -> client.put(70, 3000),
            Client::reorganizeBesideWrites,
            Client::reorganize,
            // Nothing else holds the log now, so this copy step deletes an overflow segment.
            Client::overwriteOneKey,
            Client::runBackground,
            client -> client.deleteFrom(60),
            Client::runBackground,
            client -> client.deleteFrom(10),
            Client::runBackground,
            Client::close));
  }

  /** Loads whose segments are written while the entries are added. */
  static Workload sortedLoads() {
    return new Workload(
        "sorted loads",
        SmallSegments.of(OPTIONS.withPageSize(4096), 8192),
        List.of(
            Client::open,
            Client::transaction,
            Client::loadSorted,
            Client::put,
            Client::deleteRange,
            Client::reorganizeBesideWrites,
            Client::loadAlmostSorted,
            Client::close));
  }

  /** A dictionary is learned, shared, and replaced by another. */
  static Workload compressed() {
    return new Workload(
        "compressed",
        OPTIONS.withCompression(true),
        List.of(
            Client::open,
            Client::writeOtherTexts,
            client -> client.append(50),
            Client::reorganize,
            Client::put,
            Client::reorganizeBesideWrites,
            Client::writeOtherTexts,
            client -> client.deleteFrom(0),
            client -> client.append(50),
            Client::reorganize,
            Client::close));
  }

  private static IsamOptions inSmallSteps(IsamOptions options) {
    return SmallSegments.of(options, 512)
        .withAutoReorganize(true)
        .withReorganizeThresholds(0.25, 0.5, 2000);
  }

  /** Each way to make durable what a recovery has found. */
  static Workload recoveries() {
    return new Workload(
        "recoveries",
        OPTIONS,
        List.of(
            Client::open,
            Client::transaction,
            Client::failSyncAndClose,
            Client::open,
            Client::putAndSync,
            Client::put,
            Client::failSyncAndClose,
            Client::open,
            Client::sync,
            Client::put,
            Client::failSyncAndClose,
            Client::open,
            client -> client.reorganizeUnder(client::putAndSync),
            Client::failSwitchAndClose,
            Client::open,
            Client::transaction,
            Client::failSyncAndClose,
            Client::open,
            Client::close,
            Client::openWithOtherShape,
            Client::close));
  }

  /** One in four is compressed. */
  static Workload random(long seed) {
    Workload plain = randomAndPlain(seed);
    if (seed % 4 != 0) {
      return plain;
    }
    List<Consumer<Client>> actions = new ArrayList<>(plain.actions);
    actions.add(0, Client::writeOtherTexts);
    actions.add(actions.size() / 2, Client::writeOtherTexts);
    return new Workload(plain.name + ", compressed", plain.options.withCompression(true), actions);
  }

  private static Workload randomAndPlain(long seed) {
    var random = new Random(seed);
    if (random.nextInt(40) == 0) {
      return sortedLoads();
    }
    IsamOptions options = OPTIONS.withPageSize(512 << random.nextInt(4));
    if (random.nextInt(4) == 0) {
      options = options.withLevels(3);
    }
    if (random.nextBoolean()) {
      options = options.withPageBufferBytes(16_384);
    }
    if (random.nextBoolean()) {
      options = options.withDurability(Durability.SYNC);
    }
    if (random.nextInt(3) > 0) {
      return randomSteps(seed, inSmallSteps(options), random);
    }
    boolean automatic = random.nextInt(3) == 0;
    if (automatic) {
      options =
          options
              .withAutoReorganize(true)
              .withReorganizeThresholds(0.25, 0.5, 4000)
              .withReorganizeExecutor(Runnable::run);
    }
    List<Consumer<Client>> actions = new ArrayList<>();
    actions.add(Client::open);
    while (actions.size() < 40) {
      actions.addAll(randomActions(random.nextInt(100), automatic));
    }
    actions.add(Client::close);
    return new Workload("random, seed " + seed, options, actions);
  }

  private static Workload randomSteps(long seed, IsamOptions options, Random random) {
    int keptKeys = random.nextInt(60);
    List<List<Consumer<Client>>> choices =
        List.of(
            List.of(Client::put, Client::put),
            List.of(Client::transaction, Client::sync),
            List.of(Client::transaction, Client::runBackgroundBesideWrites),
            List.of(client -> client.append(20), Client::runBackground),
            List.of(client -> client.append(50), Client::runBackgroundBesideWrites),
            List.of(Client::overwriteOneKey, Client::runBackgroundBesideWrites),
            List.of(Client::deleteSome),
            List.of(Client::deleteRange, Client::runBackground),
            List.of(Client::reorganizeBesideWrites),
            List.of(Client::reorganize, Client::overwriteOneKey, Client::runBackground),
            List.of(client -> client.deleteFrom(keptKeys), Client::runBackground),
            List.of(Client::close, Client::open),
            List.of(Client::put, Client::failSyncAndClose, Client::open));
    List<Consumer<Client>> actions = new ArrayList<>();
    Collections.addAll(
        actions, Client::holdBackgroundBack, Client::open, client -> client.append(60));
    while (actions.size() < 20) {
      actions.addAll(choices.get(random.nextInt(choices.size())));
    }
    actions.add(Client::close);
    return new Workload("random steps, seed " + seed, options, actions);
  }

  /**
   * An automatic reorganization runs in the writing thread, so no write may come from within one.
   */
  private static List<Consumer<Client>> randomActions(int percentile, boolean automatic) {
    if (percentile < 43) {
      return List.of(Client::put);
    } else if (percentile < 45) {
      return List.of(Client::put, Client::failSyncAndClose, Client::open);
    } else if (percentile < 70) {
      return List.of(percentile < 62 ? Client::transaction : Client::deleteSome);
    } else if (percentile < 74) {
      return List.of(Client::deleteRange);
    } else if (percentile < 88) {
      return List.of(Client::sync);
    } else if (percentile < 92) {
      return List.of(Client::close, percentile < 91 ? Client::open : Client::openWithOtherShape);
    } else if (percentile < 96 && !automatic) {
      return List.of(client -> client.reorganizeUnder(client::transaction));
    } else if (percentile < 98) {
      return List.of(Client::reorganize);
    } else if (percentile < 99) {
      return List.of(automatic ? Client::load : Client::loadSorted, Client::deleteRange);
    }
    return List.of(Client::largeTransaction, Client::close, Client::open, Client::deleteRange);
  }

  Workload with(Durability durability) {
    return new Workload(name + ", " + durability, options.withDurability(durability), actions);
  }

  Workload pooled() {
    return new Workload(name + ", pooled", options.withPageBufferBytes(65_536), actions);
  }

  Client newClient(SimulatedFileSystem disk, long seed) {
    return new Client(disk, options, new Promises(), new Random(seed));
  }

  void run(Client client) {
    actions.forEach(action -> action.accept(client));
  }

  @Override
  public String toString() {
    return name;
  }
}
