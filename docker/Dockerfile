# Flink with the job's jar and the otolith command. From the project's root:
#   docker build -f docker/Dockerfile -t otolith:0.3.0 .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
# The files keep the checkout's modes, which may let only their owner read them.
RUN mvn --batch-mode --quiet -Dquick -Pdist -Dmaven.test.skip=true -pl job/cli -am package \
    && mkdir /dist && tar -xzf job/cli/target/otolith-*.tar.gz -C /dist --strip-components=1 \
    && install -m 755 docker/feed.sh docker/job.sh /dist/bin && chmod -R a+rX /dist

FROM flink:2.2.1-java17
COPY --from=build /dist /opt/otolith
ENV PATH=/opt/otolith/bin:$PATH
USER root
# A new volume takes its owner from the image's folder.
RUN mkdir /state && chown flink:flink /state
# The user flink, who owns the settings that the entry script rewrites. Kubernetes can tell only a number from root.
USER 9999:9999
RUN otolith --version
