# Flink with the job's jar and the otolith command. From the project's root:
#   docker build -f docker/Dockerfile -t otolith .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn --batch-mode --quiet -Dquick -Dmaven.test.skip=true -pl job/cli -am package

FROM flink:2.2.1-java17
COPY --from=build /src/job/pipeline/target/otolith-job.jar /opt/otolith/otolith-job.jar
COPY --from=build /src/otolith /opt/otolith/otolith
COPY --from=build /src/job/cli/target/otolith.jar /opt/otolith/job/cli/target/otolith.jar
COPY --from=build /src/job/cli/target/lib /opt/otolith/job/cli/target/lib
COPY docker/feed.sh /opt/otolith/feed.sh
# A new volume takes its owner from the image's folder.
RUN mkdir /state && chown flink:flink /state
ENV PATH=/opt/otolith:$PATH OTOLITH_NO_BUILD=1
