// A write that one click starts, with its outcome told in a toast.
import { useMutation } from "@tanstack/react-query";
import { toast } from "./Toasts";

export function useAction<Input = void>(write: (input: Input) => Promise<unknown>, done?: string) {
  const { mutate, isPending } = useMutation({
    mutationFn: write,
    onSuccess: () => done && toast(done),
    onError: (error) => toast(error.message, "error"),
  });
  return { run: (input: Input) => mutate(input), busy: isPending };
}
