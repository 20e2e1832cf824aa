package org.otolith.engine.calibration;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.Station;

/** A fitted {@link SiteModel}, with how well it is known. It does not change. */
public final class SiteFit {
    /**
     * How fast a clock's drift is taken to change, in the model's metres: 1 ppm in 17 minutes, as just after a
     * recorder is put into the water.
     */
    static final double USUAL_WANDER_MPS2 = 1e-9 * 1500;

    /** A clock that may have wandered this far since it last heard a beacon is not used. That takes 33 minutes. */
    private static final double MAX_WANDER_M = 3;

    /** A shift under this is not worth a diver's time. */
    private static final double MIN_MOVE_M = 1;

    /** A station has moved if its shift is so many times both its survey's deviation and the fit's. */
    private static final double MOVED_DEVIATIONS = 5;

    private static final int MIN_JUDGING_PINGS = 16;

    private final Site site;
    private final Clocks clocks;
    private final SiteModel model;
    private final double[][] covariance;
    private final Agreement agreement;

    /**
     * How well the pings agree with the fit.
     *
     * @param misfitsM for each station, its median residual; 0 if that is only noise
     */
    record Agreement(int pings, double noiseM, double wanderMps2, List<Double> misfitsM) {}

    SiteFit(Site site, Clocks clocks, SiteModel model, double[][] covariance, Agreement agreement) {
        this.site = site;
        this.clocks = clocks;
        this.model = model;
        this.covariance = covariance;
        this.agreement = agreement;
    }

    public SiteModel model() {
        return model;
    }

    public Clocks clocks() {
        return clocks;
    }

    /** The deviation of the pings' own arrivals from the fit. */
    public double noiseM() {
        return agreement.noiseM();
    }

    /** A message's arrivals at hydrophones whose clocks rest on so many pings, and not too old ones. */
    public List<ClockedArrival> clocked(HeardMessage message, int minPings) {
        return ClockedArrival.allOf(message, site, clocks).stream()
                .filter(arrival -> clocks.areShared()
                        || (clocks.pings(arrival.hydrophone()) >= minPings && wanderM(arrival) < MAX_WANDER_M))
                .toList();
    }

    private double wanderM(ClockedArrival arrival) {
        double wanderMps2 = clocks.areShared() ? 0 : Math.max(USUAL_WANDER_MPS2, agreement.wanderMps2());
        return wanderMps2 * arrival.sinceAnchorS() * arrival.sinceAnchorS() / 2;
    }

    /** In the model's metres, since {@link Clocks#zeroMicros}. */
    public double arrivalM(ClockedArrival arrival) {
        return model.arrivalM(arrival.hydrophone(), arrival.sinceAnchorS());
    }

    /** The covariance of some arrivals from a place: what the fit leaves unsure, and the measurements' own errors. */
    public double[][] covarianceM2(List<ClockedArrival> arrivals, Place sender) {
        int count = arrivals.size();
        SiteModel.Slopes[] slopes = new SiteModel.Slopes[count];
        double[][] result = new double[count][count];
        for (int i = 0; i < count; i++) {
            ClockedArrival arrival = arrivals.get(i);
            slopes[i] = model.slopes(sender, OptionalInt.empty(), arrival.hydrophone(), arrival.sinceAnchorS());
            for (int j = 0; j <= i; j++) {
                result[i][j] = product(slopes[i], slopes[j]);
                result[j][i] = result[i][j];
            }
            result[i][i] += arrival.varianceM2(model)
                    + Math.pow(wanderM(arrival), 2)
                    + Math.pow(agreement.misfitsM().get(arrival.hydrophone()), 2);
        }
        return result;
    }

    private double product(SiteModel.Slopes left, SiteModel.Slopes right) {
        double sum = 0;
        for (int p = 0; p < left.parameters().length; p++) {
            double[] row = covariance[left.parameters()[p]];
            for (int q = 0; q < right.parameters().length; q++) {
                sum += left.values()[p] * row[right.parameters()[q]] * right.values()[q];
            }
        }
        return sum;
    }

    /** Whether it rests on enough pings to blame a station. */
    public boolean canJudgeStations() {
        return agreement.pings() >= MIN_JUDGING_PINGS;
    }

    /** The hydrophones and beacons that are clearly not where they were surveyed, with their fitted places. */
    public Map<Station, Place> moved() {
        Map<Station, Place> moved = new LinkedHashMap<>();
        for (int index = 0; index < model.stations(); index++) {
            Station station = model.station(index);
            int at = SiteModel.shiftAt(index);
            double east = model.values[at];
            double north = model.values[at + 1];
            double shiftM = Math.hypot(east, north);
            double alongM = Math.sqrt(east * east * covariance[at][at]
                            + 2 * east * north * covariance[at][at + 1]
                            + north * north * covariance[at + 1][at + 1])
                    / Math.max(MIN_MOVE_M, shiftM);
            if (shiftM > Math.max(MIN_MOVE_M, MOVED_DEVIATIONS * Math.max(station.deviationM(), alongM))) {
                moved.put(station, model.place(index));
            }
        }
        return moved;
    }

    /** The stations that agree with the others, well within the distance that counts as a move. */
    public List<Station> inPlace() {
        return IntStream.range(0, model.stations())
                .filter(index -> agreement.misfitsM().get(index) == 0
                        && model.place(index)
                                        .horizontalDistanceM(
                                                model.station(index).place())
                                < MIN_MOVE_M / 2)
                .mapToObj(model::station)
                .toList();
    }

    /** The hydrophones whose arrivals mostly disagree with the others', by more than a shift of theirs explains. */
    public List<Station> disagreeing() {
        return IntStream.range(0, site.hydrophones().size())
                .filter(hydrophone -> agreement.misfitsM().get(hydrophone) > MIN_MOVE_M)
                .mapToObj(model::station)
                .toList();
    }
}
