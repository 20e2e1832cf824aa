package org.otolith.cli.study;

import static org.otolith.cli.text.RecordPrinter.significant;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.plan.Fates;
import org.otolith.cli.plan.Group;
import org.otolith.cli.plan.Share;
import org.otolith.cli.plan.SitePlan;
import org.otolith.cli.plan.SiteResult;
import org.otolith.cli.text.Csv;
import org.otolith.engine.site.Place;
import org.otolith.modem.check.Require;

/** The site study as CSV, with a row for each node of each variant. */
public final class SiteCsv {
    private static final String HEADER = "site,group,node,user,east_m,north_m,best_snr_db,sent,delivered,"
            + "delivered_percent,low_percent,high_percent,causes,placed,median_error_m,message_mj";

    private SiteCsv() {}

    public static String of(List<SiteResult> results) {
        StringBuilder csv = new StringBuilder(HEADER).append('\n');
        for (SiteResult result : results) {
            for (Group group : result.plan().groups()) {
                group.members()
                        .forEach(
                                member -> csv.append(row(result, group, member)).append('\n'));
            }
        }
        return csv.toString();
    }

    /** Refuses to replace a table that is no result, such as the places of a scenario named site.yaml. */
    public static void requireReplaceable(Path file) throws IOException {
        if (Files.isRegularFile(file) && Files.size(file) > 0) {
            byte[] header = HEADER.getBytes(StandardCharsets.UTF_8);
            try (InputStream in = Files.newInputStream(file)) {
                Require.that(
                        Arrays.equals(in.readNBytes(header.length), header),
                        file + " is not a result of this study; move it, or name another folder with --out.");
            }
        }
    }

    private static String row(SiteResult result, Group group, Group.Member member) {
        SitePlan plan = result.plan();
        Fates fates = result.of(member);
        Share delivered = fates.delivered();
        Optional<Place> home = member.home();
        OptionalDouble errorM = fates.errorM(0.5);
        return Csv.row(Arrays.<@Nullable Object>asList(
                plan.name(),
                group.name(),
                member.node().name(),
                member.node().user(),
                home.map(place -> tenths(place.eastM())).orElse(null),
                home.map(place -> tenths(place.northM())).orElse(null),
                home.map(place -> tenths(plan.bestSnrDb(group, place))).orElse(null),
                delivered.sent(),
                delivered.good(),
                delivered.sent() == 0 ? null : percent(delivered.value()),
                percent(delivered.interval().low()),
                percent(delivered.interval().high()),
                fates.causes(),
                fates.placed().good(),
                errorM.isPresent() ? new BigDecimal(significant(errorM.getAsDouble(), 2)) : null,
                new BigDecimal(significant(1000 * group.messageJoules(plan.profile()), 3))));
    }

    private static BigDecimal percent(double share) {
        return new BigDecimal(SiteTable.percent(share));
    }

    private static BigDecimal tenths(double value) {
        return BigDecimal.valueOf(value).setScale(1, RoundingMode.HALF_EVEN);
    }
}
