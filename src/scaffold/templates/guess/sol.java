import java.util.Scanner;

public class Main {
    public static void main(String[] arguments) {
        Scanner in = new Scanner(System.in);
        int low = 1, high = 1000000000;
        while (true) {
            int guess = (low + high) / 2;
            System.out.println(guess);
            String reply = in.next();
            if (reply.equals("=")) return;
            if (reply.equals("<")) high = guess - 1;
            else low = guess + 1;
        }
    }
}
