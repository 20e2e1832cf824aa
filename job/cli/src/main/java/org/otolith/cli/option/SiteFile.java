package org.otolith.cli.option;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.otolith.cli.plan.Group;
import org.otolith.cli.plan.SitePlan;
import org.otolith.cli.text.CliException;
import org.otolith.engine.option.SiteConfig;
import org.otolith.engine.option.YamlFile;
import org.otolith.engine.site.Site;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.Experiment;
import org.otolith.sim.Moves;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scenarios;
import org.otolith.sim.Senders;
import org.otolith.sim.Traffic;
import org.otolith.sim.channel.Sea;
import org.otolith.sim.noise.Noise;

/** Reads a scenario that has a site and groups of nodes. It may be a variant of another such file. */
public final class SiteFile {
    static final String SITE = "site";
    static final String GROUPS = "groups";
    static final String LAYOUTS = "layouts";
    private static final String BASED_ON = "based-on";
    private static final String NOISE_FILE = "noise-file";

    /** More must be a circle. */
    private static final int MAX_BASES = 8;

    /** Half of what a sea holds, which leaves room for the survey's errors. */
    private static final int MAX_REACH_M = 10_000;

    /** The other keys of a scenario are a group's, or the site has taken their place. */
    private static final Set<String> SHARED_KEYS = Stream.of(
                    List.of(BASED_ON, NOISE_FILE), WaterKeys.WEATHER, NoiseKeys.ALL)
            .flatMap(List::stream)
            .collect(Collectors.toUnmodifiableSet());

    private SiteFile() {}

    /** Whether a scenario's name is that of such a file. */
    public static boolean isOne(String nameOrFile) {
        Path path = Path.of(nameOrFile);
        return !Scenarios.BY_NAME.containsKey(nameOrFile)
                && Files.isRegularFile(path)
                && isOne(YamlFile.read(path, ScenarioFile.KEYS));
    }

    static boolean isOne(YamlFile file) {
        return Stream.of(SITE, GROUPS, LAYOUTS).anyMatch(file::hasSection)
                || file.get(BASED_ON, name -> name.matches("(?i).*\\.ya?ml")).orElse(false);
    }

    public static SitePlan read(String file, Profile profile, long seed) {
        if (!isOne(file)) {
            throw CliException.wrongInput(
                    "'%s' is not a scenario with a site and groups of nodes; examples/farm.yaml is one."
                            .formatted(file));
        }
        Path path = Path.of(file);
        return plan(merged(path, profile, 0), path, profile, seed);
    }

    private static YamlFile merged(Path path, Profile profile, int depth) {
        YamlFile file = YamlFile.read(path, ScenarioFile.KEYS);
        Optional<Path> basePath = file.get(BASED_ON, name -> {
            Path base = YamlFile.resolve(path, name);
            Require.that(
                    Files.isRegularFile(base),
                    base + " is not a file; a site can be based only on another site's file.");
            Require.that(
                    depth < MAX_BASES,
                    "files are based on each other in a circle, or over %s deep.".formatted(MAX_BASES));
            return base;
        });
        if (basePath.isEmpty()) {
            return file;
        }
        YamlFile base = merged(basePath.get(), profile, depth + 1);
        // The base is checked alone first, so that its errors name its own lines.
        plan(base, basePath.get(), profile, 0);
        return file.over(base, BASED_ON, ScenarioFile.KEYS, Set.of(NOISE_FILE, GroupKeys.PLACES));
    }

    private static SitePlan plan(YamlFile file, Path path, Profile profile, long seed) {
        return ScenarioFile.naming(path, () -> {
            for (String key : file.keys()) {
                file.get(key, value -> {
                    Require.that(
                            SHARED_KEYS.contains(key),
                            GroupKeys.ALL.contains(key) && !key.equals("depth-m")
                                    ? "with a site, each group has its own; move this key into the groups."
                                    : "with a site, this follows from the site and the groups; remove it.");
                    return value;
                });
            }
            Site site = SiteConfig.read(file)
                    .orElseThrow(() -> new SettingException("groups need a site; add 'site', as in a config file."));
            List<Group> groups = new GroupKeys(file, path, site, profile, seed).read();
            Experiment background = new Experiment(
                    ScenarioFile.nameOf(path),
                    background(file, site, groups),
                    file.get(NOISE_FILE, noise -> YamlFile.resolve(path, noise)));
            SitePlan plan =
                    new SitePlan(site, groups, background, file.textOf(SITE) + file.textOf(LAYOUTS), profile, seed);
            Require.that(
                    plan.reachM() <= MAX_REACH_M,
                    "a node may be %s m from a hydrophone, and the limit is %s m; check the places."
                            .formatted(Math.round(plan.reachM()), MAX_REACH_M));
            double load = plan.packetsPerS() * profile.packetSeconds();
            Require.that(
                    load <= Traffic.MAX_LOAD,
                    "the groups together make a load of %s %%, and the limit is %s %%; lengthen their intervals."
                            .formatted(Math.round(100 * load), Math.round(100 * Traffic.MAX_LOAD)));
            return plan;
        });
    }

    private static Scenario background(YamlFile file, Site site, List<Group> groups) {
        double maxSpeedMps = groups.stream()
                .mapToDouble(group -> group.senders().maxSpeedMps())
                .max()
                .orElseThrow();
        Sea usual = Scenarios.HARBOUR;
        return new Scenario(
                new Senders(1, new Traffic.RandomAccess(0), 0, maxSpeedMps, Moves.NEVER),
                site.hydrophones().size(),
                WaterKeys.sea(file, Sea.of(site.depthM(), usual.rangeM(), usual.windMps())),
                groups.get(0).level(),
                NoiseKeys.read(file, Noise.WHITE));
    }
}
