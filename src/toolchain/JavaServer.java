// Runs one Java program many times in this JVM, each time with a new class loader, so that its static
// fields start afresh. The arguments are the folder of its classes and its main class.
//
// Stdout is a socket. `sandbox/stream_call.rs` describes the requests and the replies.

import java.io.*;
import java.lang.reflect.*;
import java.net.*;
import java.util.Arrays;

public class JavaServer {
    static final int MARK = 0x4a554447, MOST_OUTPUT = 32 << 20;

    public static void main(String[] words) throws Exception {
        DataInputStream requests = new DataInputStream(new BufferedInputStream(new FileInputStream(FileDescriptor.out)));
        DataOutputStream replies = new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));
        URL[] classes = {new File(words[0]).toURI().toURL()};
        replies.writeInt(MARK);
        replies.flush();
        while (true) {
            String[] header = new String(readPart(requests), "UTF-8").split("\0", -1);
            Capture output = new Capture(), messages = new Capture();
            System.setIn(new BufferedInputStream(new ByteArrayInputStream(readPart(requests))));
            System.setOut(new PrintStream(output, false, "UTF-8"));
            System.setErr(new PrintStream(messages, false, "UTF-8"));
            int code;
            try (URLClassLoader loader = new URLClassLoader(classes, ClassLoader.getPlatformClassLoader())) {
                String[] arguments = Arrays.copyOfRange(header, 1, header.length - 1);
                System.setProperty("sun.java.command", (words[1] + " " + String.join(" ", arguments)).trim());
                code = run(loader, words[1], arguments);
            }
            replies.writeInt(MARK);
            replies.writeInt(code);
            output.sendTo(replies);
            messages.sendTo(replies);
            replies.flush();
        }
    }

    static byte[] readPart(DataInputStream requests) throws IOException {
        byte[] part = new byte[requests.readInt()];
        requests.readFully(part);
        return part;
    }

    static int run(ClassLoader loader, String name, String[] arguments) throws Exception {
        Method entry = Class.forName(name, false, loader).getMethod("main", String[].class);
        entry.setAccessible(true);
        int[] code = {1};
        Thread main = new Thread(() -> {
            try {
                entry.invoke(null, (Object) arguments);
                code[0] = 0;
            } catch (ReflectiveOperationException | LinkageError error) {
                System.err.print("Exception in thread \"main\" ");
                (error.getCause() == null ? error : error.getCause()).printStackTrace();
            }
        }, "main");
        main.setContextClassLoader(loader);
        main.start();
        // A program ends when its last thread does.
        for (Thread running = main; running != null; running = otherThread()) running.join();
        return code[0];
    }

    static Thread otherThread() {
        Thread[] threads = new Thread[Thread.activeCount() + 16];
        for (int index = Thread.enumerate(threads) - 1; index >= 0; index--) {
            if (threads[index] != Thread.currentThread() && !threads[index].isDaemon()) return threads[index];
        }
        return null;
    }

    static class Capture extends ByteArrayOutputStream {
        @Override
        public synchronized void write(byte[] bytes, int start, int length) {
            if (count > MOST_OUTPUT) Runtime.getRuntime().halt(1);
            super.write(bytes, start, length);
        }

        synchronized void sendTo(DataOutputStream replies) throws IOException {
            replies.writeInt(count);
            writeTo(replies);
        }
    }
}
