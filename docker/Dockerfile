# Flink with the job's jar and the otolith command. From the project's root:
#   docker build -f docker/Dockerfile -t otolith .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn --batch-mode --quiet -Dquick -Pdist -Dmaven.test.skip=true -pl job/cli -am package \
    && mkdir /dist && tar -xzf job/cli/target/otolith-*.tar.gz -C /dist --strip-components=1

FROM flink:2.2.1-java17
COPY --from=build /dist /opt/otolith
COPY docker/feed.sh /opt/otolith/bin/feed.sh
# A new volume takes its owner from the image's folder.
RUN mkdir /state && chown flink:flink /state
ENV PATH=/opt/otolith/bin:$PATH
