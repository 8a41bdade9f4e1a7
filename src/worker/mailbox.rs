use crossbeam_channel::{Receiver, Sender, TrySendError, bounded};

/// The sending end of a channel that keeps only the newest message.
pub(super) struct Mailbox<T> {
    sender: Sender<T>,
    unread: Receiver<T>,
}

pub(super) fn mailbox<T>() -> (Mailbox<T>, Receiver<T>) {
    let (sender, receiver) = bounded(1);
    (Mailbox { sender, unread: receiver.clone() }, receiver)
}

impl<T> Mailbox<T> {
    /// Never blocks.
    pub fn post(&self, mut message: T) {
        while let Err(TrySendError::Full(returned)) = self.sender.try_send(message) {
            message = returned;
            drop(self.unread.try_recv());
        }
    }
}
