package org.otolith.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.text.CliException;
import org.otolith.cli.text.SafeText;
import org.otolith.modem.check.SettingException;
import org.otolith.pipeline.kafka.BrokerException;
import org.otolith.pipeline.text.Causes;
import org.otolith.recording.RecordingException;
import org.otolith.recording.follow.FollowException;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Turns an expected error into one sentence and an exit status. Only a bug gets a stack trace. */
final class ErrorMessages {
    private ErrorMessages() {}

    static int usage(ParameterException e, String[] args) {
        CommandLine command = e.getCommandLine();
        if (command.getParent() == null && args.length == 0) {
            command.usage(command.getErr());
            return CliException.WRONG_INPUT;
        }
        String cause = String.valueOf(e.getMessage()).replaceFirst("\\.$", "");
        String help = command.getCommandSpec().qualifiedName() + " --help";
        return report(command, cause + "; see " + help + ".", CliException.WRONG_INPUT);
    }

    static int failure(Exception e, CommandLine command) throws Exception {
        if (e instanceof UncheckedIOException && e.getCause() instanceof IOException cause) {
            return failure(cause, command);
        }
        if (e instanceof CliException expected) {
            return report(command, e.getMessage(), expected.status());
        }
        if (e instanceof SettingException || e instanceof RecordingException) {
            return report(command, e.getMessage(), CliException.WRONG_INPUT);
        }
        if (e instanceof FollowException) {
            return report(command, e.getMessage(), CliException.FAILED);
        }
        if (e instanceof BrokerException broker) {
            boolean misspelt = broker.kind() == BrokerException.Kind.UNKNOWN_HOST;
            return report(command, e.getMessage(), misspelt ? CliException.WRONG_INPUT : CliException.FAILED);
        }
        if (e instanceof TopicAuthorizationException denial) {
            // Only a consumer throws it. A producer hands it to its callback.
            return failure(BrokerException.lacking(AclOperation.READ, denial), command);
        }
        if (e instanceof KafkaException) {
            return report(command, "Kafka failed: " + Causes.rootMessage(e), CliException.FAILED);
        }
        if (e instanceof IOException) {
            return report(command, "Reading or writing failed: " + Causes.rootMessage(e), CliException.FAILED);
        }
        throw e;
    }

    private static int report(CommandLine command, @Nullable String sentence, int status) {
        command.getErr().println("otolith: " + SafeText.of(String.valueOf(sentence)));
        return status;
    }
}
