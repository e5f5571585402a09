namespace StorageLab.App.Components.Forms;

/// <summary>A file that the browser has uploaded, as app.js reports it.</summary>
/// <param name="Id">The id of the dataset that holds the file.</param>
/// <param name="IsNew">Whether the content was new. It is false if the same content was there already.</param>
/// <param name="IsAlone">Whether the file was the only one chosen.</param>
public sealed record Upload(string Id, bool IsNew, bool IsAlone);
